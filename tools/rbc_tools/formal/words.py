"""The words of the formal record, beyond those of the report."""

from rbc_harness.report import words
from rbc_harness.results.model import Language

_WORDS = {
    "record": ("Test Record", "检验报告"),
    "subject": ("Radio Block Centre (RBC), Type {}", "无线闭塞中心（RBC）{} 型"),
    "number": ("Report number", "报告编号"),
    "product": ("Product", "产品名称"),
    "model": ("Model", "型号规格"),
    "client": ("Client", "委托单位"),
    "laboratory": ("Laboratory", "检验机构"),
    "place": ("Place", "检验地点"),
    "dates": ("Dates", "检验日期"),
    "summary": ("1 Summary", "1 概况"),
    "bench": ("2 Device and bench", "2 被测设备与试验台"),
    "results": ("3 Results", "3 检验结果"),
    "failures": ("4 Failures", "4 不通过项"),
    "deviations": ("5 Deviations", "5 偏离项"),
    "open items": ("6 Not yet judged", "6 尚未判定的项目"),
    "signatures": ("7 Signatures", "7 签署"),
    "none": ("None.", "无。"),
    "signers": ("Prepared by|Reviewed by|Approved by", "编制|审核|批准"),
    "date": ("Date", "日期"),
    "columns": ("No.|Item|Requirement|Result|Verdict", "序号|检验项目|技术要求|检验结果|单项判定"),
    "page": ("Page | of |", "第 | 页　共 | 页"),
    "manifest": ("SHA-256 of manifest.json", "manifest.json 的 SHA-256"),
    "scenario counts": ("Scenarios: {}", "场景：{}"),
    "clause counts": ("Clauses", "条款统计"),
    "id": ("Id", "编号"),
    "name": ("Title", "标题"),
    "topic": ("Topic", "主题"),
}


def say(key: str, language: Language, *values: object) -> str:
    return (
        _WORDS[key][language == "zh"].format(*values) if key in _WORDS else words.say(key, language, *values)
    )
