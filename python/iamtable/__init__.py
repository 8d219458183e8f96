"""Decides AWS IAM and S3 requests as AWS does, and audits CloudTrail and S3 access logs."""

from iamtable import _native
from iamtable._access import Answer, suggest, what_can, who_can
from iamtable._audit import audit
from iamtable._compare import Comparison, compare, compare_plan, compare_public
from iamtable._decision import Decision, Decisions
from iamtable._engine import Engine
from iamtable._native import Error
from iamtable._report import Report
from iamtable._table import Table
from iamtable._validate import Finding, validate, validate_plan

__all__ = [
    "Answer",
    "Comparison",
    "Decision",
    "Decisions",
    "Engine",
    "Error",
    "Finding",
    "Report",
    "Table",
    "audit",
    "compare",
    "compare_plan",
    "compare_public",
    "suggest",
    "validate",
    "validate_plan",
    "what_can",
    "who_can",
]
__version__ = _native.VERSION
