problem Near { given goal: int  find x[1..2]: bool  minimize abs(goal - sum(x)) }
family few: Near { any goal in 0..3 }
verify on few: LP <= OPT
