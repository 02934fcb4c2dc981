"""Random valid messages and packets, drawn from the tables. A seeded Random fixes each one."""

from rbc_core.wire.radio import Direction, Message, Packet
from rbc_core.wire.radio.languages import LANGUAGES
from rbc_core.wire.radio.layout import Repeated, Run, Text, When
from rbc_core.wire.radio.variables import BY_KEY

EVERY_MESSAGE = [(way, int(nid)) for way in Direction for nid in LANGUAGES[way].messages]
EVERY_PACKET = [
    (way, int(nid)) for way in (Direction.TO_TRAIN, Direction.TO_TRACK) for nid in LANGUAGES[way].packets
]


def random_value(rng, key):
    variable = BY_KEY[key]
    top = (1 << variable.width) - 1
    while True:
        value = rng.choice((0, 1, top, rng.randint(0, top), rng.randint(0, top)))
        if value not in variable.spare:
            return value


def random_fields(rng, layout, fields=None):
    fields = {} if fields is None else fields
    for part in layout:
        if isinstance(part, Run):
            fields.update({key: random_value(rng, key) for key in part.keys})
        elif isinstance(part, When):
            if fields[part.key] in part.values:
                random_fields(rng, part.layout, fields)
        elif isinstance(part, Repeated):
            fields[part.key] = [random_fields(rng, part.layout) for _ in range(rng.randint(part.leading, 3))]
        elif isinstance(part, Text):
            fields[part.key] = rng.randbytes(rng.randint(0, 12))
        else:
            fields[part.key] = "".join(rng.choices("01", k=rng.randint(0, 20)))
    return fields


def random_packet(rng, direction, nid):
    kind = LANGUAGES[direction].packets[nid]
    return Packet(nid, **random_fields(rng, kind.head + kind.body))


def random_message(rng, direction, nid):
    kind = LANGUAGES[direction].messages[nid]
    fields = random_fields(rng, kind.layout)
    numbers = [rng.choice(choices) for choices in kind.mandatory]
    numbers += rng.sample(kind.optional, rng.randint(0, min(4, len(kind.optional))))
    if kind.bare_when and fields[kind.bare_when[0]] == kind.bare_when[1]:
        numbers = []
    return Message(nid, packets=[random_packet(rng, direction, number) for number in numbers], **fields)


def pack(fields, padding="0"):
    """Bytes from flat fields, without the encoder."""
    bits = "".join(
        value if isinstance(value, str) else f"{value:0{BY_KEY[name].width}b}" for name, value in fields
    )
    bits += padding * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8)
