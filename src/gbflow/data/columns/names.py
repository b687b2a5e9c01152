"""What a column's name says of it."""

from gbflow.data.columns.strings import words_of

ADDED = "gbflow_"  # begins the name of each column that gbflow adds to the user's own


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ID_WORDS = _words("id uid uuid guid identifier identifiant kennung")
INDEX_NAMES = _words("index idx row rowid rownum rowname rownames rownumber #")
# These name an id only if the values look like ids too.
NUMBER_WORDS = _words(
    """no nr num number nummer numero número numéro n° nº # key code codigo código ref reference
    serial barcode accession isbn ssn sku pk 编号 序号 番号 번호 номер"""
)
CODE_WORDS = _words("code codigo código sku")
ENTITIES = _words(
    """customer client patient account phone sample subject participant respondent order invoice
    case record user student employee member ticket specimen node vertex name transaction
    receipt"""
)
MEASURES = _words(
    """price cost amount income salary revenue sales value population pop count area size weight
    height length age score total year time timestamp ts epoch date at"""
)


def is_named_as_id(name: str) -> bool:
    words = words_of(name)
    fused = len(words) == 1 and words[0].removesuffix("id") in ENTITIES - {words[0]}
    return fused or (bool(words) and bool({words[0], words[-1]} & ID_WORDS))


def is_named_as_index(name: str) -> bool:
    """Also as pandas, Arrow and R name a column that had no name."""
    key = "".join(words_of(name))
    return (
        key in INDEX_NAMES
        or key.rstrip("0123456789") in ("unnamed", "indexlevel")
        or (name in ("level_0", "...1"))
    )


def is_named_as_measure(words: list[str]) -> bool:
    return bool(MEASURES.intersection(words)) and words[-1] not in NUMBER_WORDS


def is_named_as_number(words: list[str]) -> bool:
    """Such as NR, Order No., Kundennummer or patient."""
    last = words[-1] if words else ""
    is_fused = last.endswith(("nummer", "编号", "番号"))
    return last in NUMBER_WORDS or is_fused or (len(words) == 1 and last in ENTITIES)


def is_named_as_code(words: list[str]) -> bool:
    """Such as customer_number or status code, which no count is called."""
    if len(words) < 2:
        return False
    return words[-1] in CODE_WORDS or (words[-1] in NUMBER_WORDS and words[-2] in ENTITIES)
