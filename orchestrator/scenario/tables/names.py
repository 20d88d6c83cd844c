# ruff: noqa: RUF001
"""The words that railways use in their tables."""

import re
import unicodedata
from typing import TypeVar

Meaning = TypeVar("Meaning")


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


def folded(name: str) -> str:
    """Without letter case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


CHAINAGE = _listed(
    "chainage, position, kilometrage, kilometre, kilometer, km, pk, stationing, mileage, distance, "
    "location, Kilometrierung, Streckenkilometer, Weg, kilometraż, pikietaż, километр, км, "
    "координата, キロ程, 里程, 公里标"
)
METRES = _listed("m, metre, meter, metres, meters, м, метр")
TIME = _listed(
    "time, t, timestamp, clock, date time, Zeit, Uhrzeit, temps, czas, время, 時刻, 時間, 时间"
)
MAST = _listed(
    "mast, mast no, mast number, mast name, mast id, structure, structure no, structure number, "
    "structure id, support, support no, pole, pole no, Mast Nr, Mastnummer, poste, palo, "
    "poteau, słup, опора, 電柱番号, 支柱号, 杆号"
)
SPAN = _listed("span, Feld, portée, vano, campata, przęsło, пролёт, 径間, 跨距")
SPAN_LENGTH = (
    *_listed(
        "span length, Länge, Laenge, Spannweite, Längsspannweite, Feldlänge, Feldweite, longueur, "
        "długość, długość przęsła, rozpiętość, длина, длина пролёта, 径間長, 跨距长度"
    ),
    *SPAN,
)
STAGGER = _listed(
    "stagger, zigzag, CW stagger, contact wire stagger, Seitenlage, Zickzack, désaxement, "
    "descentramiento, poligonazione, odsuw, зигзаг, 偏位, 拉出值"
)
WIRE_HEIGHT = _listed(
    "height, CW height, contact wire height, wire height, contact height, CWH, Fahrdrahthöhe, "
    "Höhe, FH, hauteur, wysokość, высота, высота контактного провода, トロリ線高さ, 高さ, 导高"
)
ENCUMBRANCE = _listed(
    "encumbrance, system height, system depth, Systemhöhe, SH, encombrement, "
    "wysokość konstrukcyjna, конструктивная высота, 架高, 结构高度"
)
RADIUS = _listed(
    "radius, curve radius, Bogenradius, rayon, promień, радиус, 曲線半径, 曲线半径, 半径"
)
CANT = _listed("cant, superelevation, Überhöhung, dévers, przechyłka, возвышение, カント, 超高")
DROPPERS = _listed("droppers, dropper positions, hangers, Hänger, pendules, wieszaki, струны, 吊弦")
FORCE = _listed(
    "force, contact force, Fc, F, Kontaktkraft, Kraft, force de contact, siła, siła stykowa, "
    "сила, нажатие, 接触力, 接触压力"
)
VERTICAL = _listed("vertical, longitudinal level, level, top, Längshöhe, nivellement, 高低")
LATERAL = _listed("lateral, alignment, Richtung, dressage, 通り, 轨向")
CROSS_LEVEL = _listed("cross level, gegenseitige Höhenlage, Querhöhe, уровень, 水準, 水平")
GAUGE = _listed("gauge, gage, track gauge, Spurweite, écartement, шаблон, 軌間, 轨距")
WIND_SPEED = _listed("wind speed, wind, Windgeschwindigkeit, скорость ветра, 風速, 风速")
WIRE_RUN = _listed(
    "wire run no, wire run id, run, run no, tension length, tensioning section, tension section, "
    "wire no, section, Nachspannlänge, Nachspannabschnitt, Kettenwerk, canton, cantón, tir, "
    "regolazione, sekcja, odcinek naprężenia, анкерный участок, ドラム, 锚段, 锚段号"
)
KIND = _listed(
    "type, support type, function, Art, Typ, Funktion, fonction, tipo, rodzaj, тип, 種別, 类型"
)
EQUIPMENT = _listed(
    "equipment type, OLE type, OCL type, catenary, catenary type, system, Bauart, équipement, "
    "typ sieci, подвеска, 架線方式, 悬挂类型"
)


def _meanings(words: dict[Meaning, str]) -> dict[str, Meaning]:
    return {folded(word): meaning for meaning, text in words.items() for word in _listed(text)}


SIDES = _meanings(
    {
        1.0: "L, LH, left, li, links, G, gauche, izquierda, lewy, лево, 左",
        -1.0: "R, RH, right, re, rechts, D, droite, derecha, P, prawy, право, 右",
    }
)
# What a row of a mast schedule can be.
KINDS = _meanings(
    {
        "support": "support, suspension, intermediate, cantilever, registration, mast, Stützpunkt, "
        "Tragmast, apoyo, przelotowy, промежуточная, 中間, 中间柱, overlap, transition, 转换柱",
        "anchor": "anchor, tensioned anchor, balance weight, balance weight anchor, BWA, "
        "tensioner, termination, Abspannung, Nachspannung, Radspanner, ancrage, anclaje, "
        "kotwienie, анкеровка, анкерная, 引留, 下锚, 锚柱",
        "fixed anchor": "fixed anchor, fixed, fixed termination, FTA, FA, feste Abspannung, "
        "Festabspannung, ancrage fixe, kotwienie stałe, жёсткая анкеровка, 硬锚",
        "midpoint": "midpoint, midpoint anchor, MPA, MP, Festpunkt, anticheminement, punto fijo, "
        "kotwienie środkowe, средняя анкеровка, 中心锚结",
        "insulator": "insulator, section insulator, SI, neutral section, Streckentrenner, "
        "isolateur, isolateur de section, aislador, izolator, секционный изолятор, 分段绝缘器",
    }
)
STRAIGHT = _listed("straight, tangent, inf, infinity, ∞, gerade, prosta, прямая, 直線, 直线")

# Columns for the user's own words, which are passed over in silence.
REMARKS = frozenset(
    map(
        folded,
        _listed(
            "remark, remarks, comment, comments, note, notes, description, label, Bemerkung, "
            "Bemerkungen, remarques, uwagi, примечание, 備考, 备注"
        ),
    )
)
TOTAL = re.compile(
    r"(?:(?:grand |sub-?)?totals?|totale|sum|mean|average|min|max|minimum|maximum|summe|gesamt|"
    r"insgesamt|zwischensumme|gesamtsumme|gesamtlänge|gesamtergebnis|mittelwert|somme|suma|razem|"
    r"ogółem|celkem|итого|всего|сумма|合計|小計|計|合计|总计|小计|[Σ∑])"
    r"(?: length| of spans)?[\s:.=]*",
    re.IGNORECASE,
)
BLANKS = frozenset(("", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "null", "none", "\\n"))
# What loggers and spreadsheets write where they have failed to get a number.
FAILURE = re.compile(r"[-+]?(?:nan|inf|infinity)|#\D.*|\*+|\?+|err(?:or)?|invalid", re.IGNORECASE)
UNITS = {
    "м": "m", "мм": "mm", "см": "cm", "км": "km", "с": "s", "Н": "N", "кН": "kN", "даН": "daN",
    "кгс": "kgf", "м/с": "m/s", "км/ч": "km/h", "Гц": "Hz", "米": "m", "毫米": "mm", "公里": "km",
    "千米": "km", "秒": "s", "牛": "N",
}  # fmt: skip
