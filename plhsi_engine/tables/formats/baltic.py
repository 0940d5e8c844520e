"""Tells Baltic text from Western European, whose code page turns it into believable letters."""

import re

_BALTIC = ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž")
_WESTERN = (
    *("àâæçèéêëîïôùûüœ", "áàâãçéêíóôõúü", "áéíñóúü", "àèéìíòóùú", "àçèéíïòóúü", "áéèëíïóöúü"),
    *("äöüßéèàç", "åæøéóòô", "åäöéšž", "áæðéíóöúýþø", "äöõüšž"),
)
# Where no Western language puts these letters, but ą č ē ė ģ ī ļ ā š ū ų ž stand all the time.
_OUT_OF_PLACE = re.compile(
    r"(?<![aáeéiíoóuúyýæörgf])ð|[^\W\d]þ|^þ[^aáeéiíoóuúyýæörjv]|þe[mn]|þm"
    r"|ç(?![aàâãáoôõóuûúeéëi]|\b)|[^aeiouéï\W]ë[^\W\d]|[^aeiou\W]ë\b|^ë|[^aeou\W]ï|^ï"
    r"|î(?![tnlmc])|û(?![trlmnc]|\b)|â(?![tgmncpblrvz])|[iy]ø|[èì]i[aeouø]|[èì][aeu]"
    r"|à[^\W\d]{3}|ì[^\W\d]|^í[eiu]|í[iî]|ò[aeiu]|[âîû].*(?:[aiu]ms|[ai]js|îba)\b"
)
_ENDING = re.compile(r"(?:ius|iai|[^aeiou]ys|imas|[gkrmnt]is|ums|iem|pils|[aiu]nas)$")


def is_baltic(sample: bytes) -> bool:
    """Whether one Baltic alphabet has all the letters, and the Western reading is unlikely."""
    baltic = _letters(sample.decode("cp1257", "replace"))
    text = sample.decode("cp1252", "replace").lower()
    western = _letters(text)
    if baltic == western or not any(baltic <= set(alphabet) for alphabet in _BALTIC):
        return False
    if not any(western <= set(alphabet) for alphabet in _WESTERN):
        return True
    words = set(re.findall(r"[^\W\d_]{3,}", text))
    endings = sum(bool(_ENDING.search(word)) for word in words)
    return any(map(_OUT_OF_PLACE.search, words)) or (endings > 1 and 4 * endings >= len(words))


def _letters(text: str) -> set[str]:
    return {c for c in set(text.lower()) - set("µº") if not c.isascii() and c.isalpha()}
