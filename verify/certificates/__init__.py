"""Certificates: writing them, and checking them without any solver."""

from .checking import Checked, check_certificate
from .writing import certificate_text

__all__ = ["Checked", "certificate_text", "check_certificate"]
