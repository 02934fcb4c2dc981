"""Small messages and packets that the tests share."""

from rbc_core.wire.radio import Message, Mode, Packet, join_lrbg

LRBG = join_lrbg(794, 2053)

MA = Packet(
    15,
    Q_DIR=1,
    Q_SCALE=1,
    V_LOA=0,
    T_LOA=1023,
    L_ENDSECTION=8000,
    Q_SECTIONTIMER=0,
    Q_ENDTIMER=0,
    Q_DANGERPOINT=0,
    Q_OVERLAP=0,
)
GRADIENTS = Packet(21, Q_DIR=1, Q_SCALE=1, gradients=[{"D_GRADIENT": 0, "Q_GDIR": 1, "G_A": 5}])
SPEEDS = Packet(
    27,
    Q_DIR=1,
    Q_SCALE=2,
    speeds=[
        {"D_STATIC": 0, "V_STATIC": 70, "Q_FRONT": 0, "categories": [{"NC_DIFF": 1, "V_DIFF": 50}]},
        {"D_STATIC": 800, "V_STATIC": 127, "Q_FRONT": 0},
    ],
)
TSR = Packet(65, Q_DIR=1, Q_SCALE=1, NID_TSR=130, D_TSR=1000, L_TSR=500, Q_FRONT=0, V_TSR=16)
POSITION = Packet(
    0,
    Q_SCALE=0,
    NID_LRBG=LRBG,
    D_LRBG=1234,
    Q_DIRLRBG=1,
    Q_DLRBG=1,
    L_DOUBTOVER=32767,
    L_DOUBTUNDER=50,
    Q_LENGTH=0,
    V_TRAIN=60,
    Q_DIRTRAIN=1,
    M_MODE=Mode.FS,
    M_LEVEL=3,
)
TRAIN_DATA = Packet(
    11,
    NID_OPERATIONAL=0x1234FFFF,
    NC_TRAIN=0,
    L_TRAIN=400,
    V_MAXTRAIN=70,
    M_LOADINGGAUGE=0,
    M_AXLELOAD=34,
    M_AIRTIGHT=0,
)


def text_packet(text):
    return Packet(
        72,
        Q_DIR=2,
        Q_SCALE=1,
        Q_TEXTCLASS=0,
        Q_TEXTDISPLAY=1,
        D_TEXTDISPLAY=32767,
        M_MODETEXTDISPLAY=15,
        M_LEVELTEXTDISPLAY=5,
        L_TEXTDISPLAY=32767,
        T_TEXTDISPLAY=1023,
        M_MODETEXTDISPLAY_END=6,
        M_LEVELTEXTDISPLAY_END=1,
        NID_STM_END=3,
        Q_TEXTCONFIRM=0,
        X_TEXT=text,
    )


def to_train(nid, *packets, **fields):
    return Message(nid, T_TRAIN=100, M_ACK=1, NID_LRBG=LRBG, packets=packets, **fields)


def to_track(nid, *packets, **fields):
    return Message(nid, T_TRAIN=100, NID_ENGINE=90, packets=packets, **fields)


def to_rbc(nid, *packets, **fields):
    header = {"NID_C": 794, "NID_RBC": 1, "NID_ENGINE": 90, "NID_C_BORDER": 795, "NID_BG": 2053}
    return Message(nid, **header, T_RBC=1000, M_ACK=1, packets=packets, **fields)
