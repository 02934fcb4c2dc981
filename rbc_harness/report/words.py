"""The words of the report and the formal record, in English and Chinese."""

import re

from rbc_harness.results.model import Language

WORDS = {
    "title": ("RBC test report", "无线闭塞中心测试报告"),
    "standard": (
        "无线闭塞中心 第1部分：技术条件 (Radio Block Centre, Part 1: technical conditions), "
        "draft of May 2025",
        "《无线闭塞中心 第1部分：技术条件》（征求意见稿，2025年5月）",
    ),
    "not the cases": (
        "The scenarios are rbclab's own, and not the test cases of TB/T 3535.",
        "测试场景由 rbclab 自行编写，不是 TB/T 3535 的测试案例。",
    ),
    "summaries": (
        "The requirements are given as model-written summaries. The standard's text decides.",
        "技术要求为模型编写的摘要，以标准原文为准。",
    ),
    "fails": ("Failed: requirements for Type {} are not met", "不合格：不满足 {} 型的要求"),
    "open": (
        "No conclusion yet: nothing failed, but not all is judged",
        "尚无结论：未发现不通过项，但仍有项目未判定",
    ),
    "rehearsed": ("Every clause passed, but this was a rehearsal", "全部条款通过，但本次仅为演练"),
    "deviates": ("The device conforms for Type {}, with deviations", "被测设备符合 {} 型的要求，但有偏离项"),
    "conforms": ("The device conforms for Type {}", "被测设备符合 {} 型的要求"),
    "failed clauses": ("Failed clauses: {}.", "不通过的条款：{}。"),
    "open clauses": ("Clauses not yet judged: {}.", "尚未判定的条款：{}。"),
    "partial clauses": (
        "Clauses judged on only some of their scenarios: {}.",
        "仅执行了部分场景的条款：{} 条。",
    ),
    "siteless": ("Scenarios for which the line has no site: {}.", "线路上没有适用位置的场景：{} 个。"),
    "unjudged": ("Scenarios without a verdict on the device: {}.", "未能对设备作出判定的场景：{} 个。"),
    "stopped": ("The run stopped early: {}.", "测试提前结束：{}。"),
    "reference": (
        "The device was rbclab's reference RBC. These verdicts say nothing of real equipment.",
        "被测对象是 rbclab 的参考 RBC，判定结果不代表任何真实设备。",
    ),
    "provisional": (
        "At least one application layer was provisional or invented, and not a vendor's.",
        "至少有一个应用层采用暂行或虚构的格式，而非厂家的格式。",
    ),
    "conclusion": ("Conclusion", "结论"),
    "attention": ("What failed or was not judged", "不通过和未能判定的项目"),
    "clauses": ("Clauses", "条款"),
    "clause": ("Clause", "条款"),
    "scenarios": ("Scenarios", "场景"),
    "evidence": ("Evidence", "证据"),
    "requirement": ("Requirement", "技术要求"),
    "verdict": ("Verdict", "判定"),
    "remark": ("Remark", "说明"),
    "expected": ("Expected", "预期"),
    "seen": ("Seen", "实际"),
    "reason": ("Reason", "原因"),
    "when": ("When", "时刻"),
    "at frame": ("{:.1f} s, frame {}", "{:.1f} 秒，第 {} 帧"),
    "site": ("Site", "位置"),
    "steps": ("Steps", "步骤"),
    "monitor": ("monitor {}", "监视器 {}"),
    "also": ("Also found", "其他发现"),
    "known": ("Known failure", "已知问题"),
    "unexpected pass": (
        "Unexpected pass: {} is listed as a known failure ({}).",
        "意外通过：{} 已列为已知问题（{}）。",
    ),
    "route part": ("route", "进路"),
    "block section part": ("block section", "闭塞分区"),
    "neutral section part": ("neutral section", "分相区"),
    "border part": ("border", "移交边界"),
    "down": ("down", "下行"),
    "up": ("up", "上行"),
    "repeat": ("To repeat it", "复现命令"),
    "messages": ("Messages", "消息序列"),
    "folded": (
        "{} frames are folded away: cyclic ones, copies and routine reports.",
        "已折叠 {} 个周期帧、冗余帧和例行报告。",
    ),
    "did not come": ("judged here: what was expected had not happened", "在此判定：预期的情况没有出现"),
    "last fields": (
        "Fields of the marked message, the last that the train was sent",
        "所标消息（发给该列车的最后一条）的字段",
    ),
    "through them": ("General clauses that fail through them: {}.", "因此不通过的总体条款：{}。"),
    "load": ("Reaction times against load", "响应时间与负载"),
    "request time": ("MA request to MA", "行车许可请求至行车许可"),
    "occupation time": ("Occupation to shortening", "区段占用至缩短许可"),
    "restriction time": ("TSR to train", "临时限速至列车"),
    "lateness time": ("The bench's own lateness", "试验台自身的延迟"),
    "registered trains": ("registered trains", "已注册列车数"),
    "spread": ("median {:.3f} s, worst {:.3f} s, of {}", "中位数 {:.3f} 秒，最大 {:.3f} 秒，共 {} 次"),
    "cycles on time": (
        "The bench's cyclic sends within 5 % of their period",
        "试验台周期发送偏差在 5 % 以内",
    ),
    "cpu_share": ("The bench's share of one core", "试验台占用单核的比例"),
    "most_trains": ("Most trains registered", "最多注册列车数"),
    "mean_moving": ("Trains moving, on average", "平均运行列车数"),
    "most_restrictions": ("Most restrictions in force", "最多临时限速数"),
    "trains_finished": ("Trains that finished their run", "完成运行的列车数"),
    "routes_set": ("Routes set by CTC", "CTC 自动办理的进路数"),
    "links_lost": ("Links lost", "链路中断次数"),
    "refused_at": ("Trains registered at the first refusal", "首次拒绝时的注册列车数"),
    "fields": ("Fields of the marked message", "所标消息的字段"),
    "field": ("Field", "字段"),
    "raw": ("Raw", "原始值"),
    "value": ("Value", "取值"),
    "meaning": ("Meaning", "含义"),
    "plot": ("Distance against time", "距离-时间图"),
    "track": ("The track at that moment", "该时刻的线路状态"),
    "front": ("train's front", "列车前端"),
    "authority": ("end of authority", "行车许可终点"),
    "offer": ("route information", "授权相关信息"),
    "occupied": ("occupied", "占用"),
    "route": ("route set", "已办理进路"),
    "restriction": ("speed restriction", "临时限速"),
    "moment": ("the failure", "判定时刻"),
    "no room": (
        "Its diagrams are left out to keep this file small. `rbclab report --id` draws them.",
        "为控制文件大小未附图，可用 rbclab report --id 生成。",
    ),
    "trace": ("Trace", "报文记录"),
    "attempts": ("Earlier attempts", "此前的执行"),
    "search": ("Search by id, clause or title", "按编号、条款或标题搜索"),
    "all": ("all", "全部"),
    "notices": ("Notices", "注意事项"),
    "inspections": ("Inspections", "人工检查"),
    "coverage": ("Coverage by station", "按车站统计的覆盖情况"),
    "station": ("Station", "车站"),
    "covered": ("Parts judged", "已判定的区段"),
    "device": ("Device", "被测设备"),
    "device_reports": ("It reports itself as", "设备自报标识和版本"),
    "type": ("Type", "型别"),
    "line": ("Line", "线路数据"),
    "started": ("Started", "开始时间"),
    "finished": ("Finished", "结束时间"),
    "duration": ("Time on the bench", "测试用时"),
    "seed": ("Seed", "随机种子"),
    "tool": ("Test tool", "测试工具"),
    "standard applied": ("Standard", "检验依据"),
    "application_layers": ("Application layers", "应用层格式"),
    "time_tolerance_s": ("Time tolerance (s)", "时间容差（秒）"),
    "clock": ("Clock", "时钟"),
    "speed": ("Clock speed", "时钟倍速"),
    "verify": (
        "manifest.json holds the hashes of suite, line, bench, traces and results. "
        "To check them: rbclab verify",
        "manifest.json 记录测试集、线路、试验台、报文记录和结果的哈希值，可用 rbclab verify 校验。",
    ),
    "export": (
        "To open a trace in Wireshark: rbclab export ID",
        "如需用 Wireshark 查看报文记录，可执行 rbclab export 场景编号。",
    ),
}
"""A scenario's reason and the notices are in English in both."""
_CLAUSE_REASONS_ZH = {
    r"Type (\w) only": r"仅适用于 \1 型",
    r"takes its verdict from ([\d. and]+)": r"判定取自 \1",
    r"(?<=\d) and (?=\d)": "、",
    r"only some of their scenarios were run": "仅执行了其中部分场景",
    r"waits for a person's inspection": "等待人工检查",
    r"no scenario was run for items? ([a-z, ]+)": r"\1 项未执行场景",
    r"no scenario was run": "未执行场景",
    r"(\d+) of (\d+) scenarios": r"执行了 \2 个场景中的 \1 个",
    r"(\d+) not applicable": r"\1 个不适用",
    r"^inspected by (.*?): pass": r"\1 检查：通过",
    r"^inspected by (.*?): fail": r"\1 检查：不通过",
}


def say(key: str, language: Language, *values: object) -> str:
    """A key that has no words stands for itself."""
    return WORDS[key][language == "zh"].format(*values) if key in WORDS else key


def clause_reason(reason: str, language: Language) -> str:
    for pattern, words in _CLAUSE_REASONS_ZH.items() if language == "zh" else ():
        reason = re.sub(pattern, words, reason)
    return reason
