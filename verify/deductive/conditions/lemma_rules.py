"""The conditions of a lemma, perhaps by induction over a finite set, and what a `use` of one adds to a proof."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic.binders import substitute
from ..logic.logic_terms import FALSE, INT, REAL, TRUE, Term, Unsupported, all_of, implies
from ..semantics import abstract_values as values
from ..semantics import declared_types as types
from ..semantics.abstract_values import Collection, Mapped, Value
from ..semantics.expression_terms import Env, Nothing, Routine, located
from .execution import Execution
from .family_lines import any_of, restriction


def _givens(lemma: ast.Lemma) -> dict[str, ast.Given]:
    return {member.name: member for member in lemma.members if isinstance(member, ast.Given)}


def _premise(run: Execution, member: ast.Node, env: Env) -> Term | None:
    """What a line says of the values that the lemma's names have."""
    translator = run.translator
    if isinstance(member, ast.Assume):
        return translator.truth(member.condition, env)
    if not isinstance(member, ast.Given | ast.Vary):
        return None
    value = translator.value(ast.Name(member.span, member.name), env)
    if isinstance(member, ast.Given):
        return types.has_type(translator, value, member.axes, member.type, env)
    return None if member.source is None else restriction(translator, member, value, env)


def require_lemma(run: Execution, lemma: ast.Lemma) -> None:
    translator, log, env = run.translator, run.log, Env({}, {})
    for member in lemma.members:
        run.show_state(env)
        with located(member):
            if isinstance(member, ast.Given):
                env = env.naming({member.name: types.unknown(translator, member.name, member.axes, member.type, env)})
            elif isinstance(member, ast.Vary) and member.name not in _givens(lemma):
                env = env.naming({member.name: any_of(translator, member, env)})
                continue
            elif isinstance(member, ast.Let):
                env = env.naming(translator.define(member, env))
            if (premise := _premise(run, member, env)) is not None:
                log.assume(premise, f"`{one_line(member)}`")
    run.show_state(env)
    sets = [member for member in lemma.members if isinstance(member, ast.Induction)]
    for use in (member for member in lemma.members if isinstance(member, ast.UseLemma)):
        use_lemma(run, use, env)
    if sets:
        with located(sets[-1]):
            _induction(run, lemma, sets[-1], env)
    for claim in lemma.claims:
        for text, formula in translator.claim_parts(claim, env):
            log.require(formula, claim, f"`show {text}` holds")
            log.assume(formula, f"`show {text}`")


def _induction(run: Execution, lemma: ast.Lemma, step: ast.Induction, env: Env) -> None:
    """The claims hold with nothing in place of the set, and survive adding a member to a part of it."""
    translator, log, name = run.translator, run.log, step.set.id
    whole = translator.collection(step.set, env)
    if not whole.is_set or values.is_blank(whole):
        raise Unsupported("induction needs a set")

    def claims(inside: Term) -> list[tuple[ast.Expr, str, Term]]:
        inner = env.naming({name: replace(whole, guard=whole.guard & inside)})
        with log.unchecked():
            for let in (each for each in lemma.members if isinstance(each, ast.Let) and each.name != name):
                inner = inner.naming(translator.define(let, inner))
            for use in (each for each in lemma.members if isinstance(each, ast.UseLemma)):
                use_lemma(run, use, inner)
            return [(claim, *part) for claim in lemma.claims for part in translator.claim_parts(claim, inner)]

    def require(inside: Term, when: str) -> None:
        for claim, text, formula in claims(inside):
            log.require(formula, claim, f"`show {text}` {when}")
            log.assume(formula, f"`show {text}` {when}")

    mark = log.mark()
    require(FALSE, f"holds where `{name}` is empty")
    log.forget(mark)
    part, member = log.new_set(f"part of {name}", whole), {x: log.new("added", x.sort) for x in whole.variables}
    log.assume(substitute(whole.guard & ~part, member), "the member is new")
    for _, text, formula in claims(part):
        log.assume(formula, f"the induction hypothesis `{text}`")
    require(part | values.equal(whole.variables, tuple(member.values())), f"survives adding a member to `{name}`")
    log.forget(mark)
    log.assume(all_of(formula for _, _, formula in claims(TRUE)), f"induction on `{name}`")


def _argument(run: Execution, given: ast.Given | None, node: ast.Expr, caller: Env, env: Env) -> Value:
    translator, log = run.translator, run.log
    if given is None or not given.axes:
        value = translator.assigned(node, caller)
        if given is not None and isinstance(given.type, ast.TableType):
            rows = value.item if isinstance(value, Collection) else None
            columns = log.columns[rows.sort][1] if isinstance(rows, Term) and rows.sort in log.columns else {}
            if list(columns) != [column.name for column in given.type.columns]:
                raise Unsupported("this table must have the lemma's columns")
        return value
    routine = caller.scope.get(node.id) if isinstance(node, ast.Name) else None
    whole = None if isinstance(routine, Routine) else translator.assigned(node, caller)
    try:
        with translator.each(given.axes, env) as (keys, _):
            if isinstance(routine, Routine):
                items = keys.item if isinstance(keys.item, tuple) and given.axes[1:] else (keys.item,)
                names = tuple(ast.Name(node.span, f"${place}") for place in range(len(items)))
                named = caller.naming({name.id: item for name, item in zip(names, items)})
                cell = routine.call(ast.Call(node.span, one_line(node), names), named)
            elif isinstance(whole, Mapped):
                cell = values.entry(whole, keys.item)
            else:
                raise Unsupported("this need not be a map or a function")
    except Nothing:
        raise Unsupported("an axis is empty") from None
    if not values.is_distinct(keys):
        raise Unsupported("an axis may repeat an item")
    return Mapped(values.as_set(keys), types.as_assigned(cell))


def use_lemma(run: Execution, step: ast.UseLemma, caller: Env) -> Env:
    """A number that is left out stands for all numbers. Otherwise the lemma's premises are conditions."""
    lemma, log = step.call.target, run.log
    run.lemmas.append(lemma)
    arguments = {each.name or name: each.value for name, each in zip(lemma.parameters, step.call.arguments)}
    checked = log.checking and arguments.keys() >= set(lemma.parameters)
    with ExitStack() as stack:
        stack.enter_context(log.unchecked())
        env, premises = _instantiated(run, lemma, arguments, caller, stack)
        claims = all_of(run.translator.truth(claim, env) for claim in lemma.claims)
        log.assume(implies(all_of(premises.values()), claims), f"the lemma `{lemma.name}`")
    for text, premise in premises.items() if checked else ():
        log.require(premise, step, f"`{text}` of `{lemma.name}` holds")
        log.assume(premise, f"`{text}` of `{lemma.name}`")
    return caller


def _instantiated(
    run: Execution, lemma: ast.Lemma, arguments: Mapping[str, ast.Expr], caller: Env, stack: ExitStack
) -> tuple[Env, dict[str, Term]]:
    env, premises, givens = Env({}, {}), dict[str, Term](), _givens(lemma)
    for member in lemma.members:
        if isinstance(member, ast.Let):
            env = env.naming(run.translator.define(member, env))
        elif isinstance(member, ast.Given | ast.Vary) and member.name not in env.scope:
            given = givens.get(member.name)
            if member.name in arguments:
                value = _argument(run, given, arguments[member.name], caller, env)
            elif given is None or given.axes or not isinstance(given.type, ast.NumberType) or given.type.kind == "bool":
                raise Unsupported(f"`{member.name}` needs a value")
            else:
                (value,) = values.new_variables([INT if given.type.kind == "int" else REAL], run.log.parameters)
                stack.enter_context(run.log.binding([value], TRUE, member.name))
            env = env.naming({member.name: value})
        if (premise := _premise(run, member, env)) is not None:
            premises[one_line(member)] = premise & premises.get(one_line(member), TRUE)
    return env, premises
