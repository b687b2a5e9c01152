"""The names of months and time zones."""

from unicodedata import normalize

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
MONTHS = [
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
]
# Hours east of Greenwich. A name with several meanings has its commonest.
ZONES = {
    -10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "CST MDT", -5: "EST CDT",
    -4: "AST EDT", -3: "ADT BRT ART", 1: "CET MEZ BST WEST WAT", 2: "CEST MESZ EET SAST CAT",
    3: "EEST MSK EAT", 5: "PKT", 5.5: "IST", 7: "ICT WIB", 8: "HKT SGT AWST PHT", 9: "JST KST",
    9.5: "ACST", 10: "AEST", 10.5: "ACDT", 11: "AEDT", 12: "NZST", 13: "NZDT",
}  # fmt: skip


def month_number(name: str) -> int | None:
    """From 1, for a whole name or for its first three or more letters."""
    start = normalize("NFD", name.casefold()).encode("ascii", "ignore").decode()
    found = [number for number, names in enumerate(MONTHS, 1) if f" {start}" in f" {names}"]
    return found[0] if len(start) >= 3 and len(found) == 1 else None


def hours_east(zone: str) -> float:
    """0 for a name that is not known: a few hours hardly move a date."""
    return next((hours for hours, names in ZONES.items() if zone.upper() in names.split()), 0)
