"""Certificates: writing them, and checking them without any solver."""

from .checker import Checked, check_certificate
from .writer import certificate_text

__all__ = ["Checked", "certificate_text", "check_certificate"]
