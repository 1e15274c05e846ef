"""Guesses a legacy code page from how much the words in each reading look like words.

General detectors are trained on prose and often misread short lists of Western names, so the first candidate
(Windows-1252) stands unless another reads clearly better.
"""

import re
import unicodedata
from itertools import islice, pairwise

_CLEARLY = 0.5
_CLOSE = 0.5
_SAMPLE_WORDS = 200
_TOKEN = re.compile(rb'[^\x00-\x20,;"]+')
_WORD = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f’‘“”„«»–—…\xa0])+")
_SIGN_IN_A_WORD = re.compile(r"[A-Za-z][‘“”„…–—«»\xa0][a-z]|(?:^| )[…–—«»][a-z]|[a-z][§©®—–](?: |$)|[a-z]{2}’[a-rt-z]")
_HARMLESS = set("€£°§©®™·´•½×¿¡\u3000・、。")
_LATIN_ALPHABETS = [
    set(letters)
    for letters in (
        *("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíóúüñºª", "áâãàçéêíóôõúºª", "àèéìíòóùúïç", "æøåéüöä", "áéíóúýþæöð"),
        *("äöõüšž", "ąćęłńóśźż", "áčďéěíňóřšťúůýžäôľĺŕ", "áéíóöőúüű", "čćđšž", "ăâîşţ", "çğıöşüâi\u0307"),
        *("ąčęėįšųūž", "āčēģīķļņšūž"),
    )
]
# What a reading starts with, by how seldom a list comes in its code page.
_RARITY = {"cp1252": 0.0, "cp1250": 0.3, "cp1254": 0.4, "mac-roman": 0.4, "cp850": 0.6, "cp1257": 0.8, "iso8859-2": 0.8}
_SELDOM = set("œýþðÿõûîìòùźľĺŕďťňţųįķļģ")  # In names, even in the languages that have them.
_VOWEL, _OTHER = "[aeiouyáéíóúýàâäåæèêëîïôöõøùûüěęąůőűăıāēīūė]", "[b-df-hj-np-tv-xz]"
# Places where a letter hardly stands in the languages that have it, and where a misread one often does.
_OUT_OF_PLACE = re.compile(
    "|".join(
        (
            *("õ$", "[yzg]õ", "(?<![oa])û(?![lrtmn])", "ã(?![oe]|$)", "[cnrt]ã$", f"ñ(?!{_VOWEL})", "^è(?!ve)"),
            *(f"è{_VOWEL}", "iè$", "è[kn][^e]", "iæ", "æ$", "æ[aeiou]", f"ì{_OTHER}", "ù.", "ò.", "[jzi]ê", "ø[aáíì]"),
            *("[aeíoá]ø", "[ºª].", "[aeiou]º", "[aeiou]ý", "^y?ý", "ý.*ý", "ÿ", "^ï", f"{_OTHER}ï"),
            *("[ei]þ", "aþ$", "^œ", "œ$", "[aeouk]œ", "^[êîà]", "áo", "ý[klnzm]$", "[^aeo]ë$", "î[^tn]"),
            *(f"(?:^|{_OTHER})[šžźśżľťŕ](?:{_OTHER}|$)", f"{_OTHER}[čćřňńďđţ](?:{_OTHER}|$)", "[bfhjlmns]ř", "ă[oe]"),
            *(f"[ńćśźď]{_VOWEL}", f"[ęě]{_VOWEL}", f"{_VOWEL}ě", "^[ğųąęř][^aeií]", "ı[aeiou]", "[uo]č$", "[^i]ę$"),
            *(f"{_OTHER}[ļķģņ]", "[ųį].", "ē[aeiou]"),
        )
    )
)
_FREQUENT = set("оеаинтсрвлкмдпуяйчгαοειντσρκλπμηςυάέίόήγωיוהלארמתבשנדכןاليمونرتبةعدسحهานรกอเมงยวสดิั่้ีช")
# Everyday Chinese has the same bytes as Korean syllables, so only those that are common in names count.
_FREQUENT |= set(
    "김이박최정강조윤장임한오서신권황안송전홍유고문양손배백허남심노하곽성차주우구민류나진지엄채원천방공현함변염여추"
    "도소석선설마길연위표명기반라왕금옥육인맹제모탁국어은편용예경봉사부가준영수희미재동혜승호상태훈아윤빈철숙자순"
    "광종병창규환섭근혁찬형욱건범덕일대중만효애화란린율다보슬솔람름늘별시세리혁완식택익필학복열웅겸담온우진"
)
# For each other East Asian code page, the double bytes of the characters in everyday use.
_EVERYDAY = {
    "cp932": (0x8140, 0x9872),
    "gb18030": (0xB0A1, 0xD7FE),
    "cp950": (0xA440, 0xC67E),
}


def likely_code_pages(data: bytes, candidates: list[str]) -> list[str]:
    """Returns the code page to use, and after it up to two that give other words and read about as well."""
    sample = b" ".join(telling_words(data))
    readings: dict[str, str] = {}
    for name in candidates:
        if (text := sample.decode(name, "replace")) not in readings and _decodes(data, name):
            readings[text] = name
    oddness = {name: _oddness(text, name) + _RARITY.get(name, 0.8) for text, name in readings.items()}
    usual, ranked = oddness.get(candidates[0], float("inf")), sorted(oddness, key=lambda name: oddness[name])
    # One odd name is enough to tell in a short list, but a long one is bound to have some.
    clearly = min(_CLEARLY + 0.1 * sample.count(b" "), 2)
    used = ranked[0] if oddness[ranked[0]] <= min(usual - clearly, usual * 0.6) else candidates[0]
    if used == candidates[0] and not usual:
        return [used]
    close = {name for name in ranked if oddness[name] < oddness[used] + (1.25 if name == candidates[0] else _CLOSE)}
    return [used, *[name for name in ranked if name in close - {used}][:2]]


def telling_words(data: bytes) -> list[bytes]:
    """Returns the first words that are not plain ASCII."""
    words = (match[0][:100] for match in _TOKEN.finditer(data) if not match[0].isascii())
    return list(dict.fromkeys(islice(words, _SAMPLE_WORDS)))


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _oddness(text: str, encoding: str) -> float:
    words = [word for word in _WORD.findall(text) if not word.isascii()]
    in_words = sum(_oddness_of_word(word, encoding) for word in words)
    # A list may mix languages, but one that needs several to explain it is likelier to be misread.
    accents = [{char for char in word.lower() if "\xdf" <= char < "\u0250"} for word in words]
    strangers = min(sum(not each <= alphabet for each in accents) for alphabet in _LATIN_ALPHABETS)
    dotless = text.count("ı") * (encoding != "cp1254")  # Others have the letter, but not the rest of Turkish.
    return in_words + 0.25 * min(strangers, 4) + dotless + 2 * len(_SIGN_IN_A_WORD.findall(text))


def _oddness_of_word(word: str, encoding: str) -> float:
    letters = [char for char in word if unicodedata.category(char)[0] in "LM" and char not in "ƒˆµ"]
    others = [char for char in word if char not in letters]
    inside = sum(char in others for char in word[1:-1]) + (len(letters) > 1 and word[0] in others)
    oddness = 2.0 * max(inside, sum(char not in _HARMLESS for char in others))
    oddness += 2 * sum(a.islower() and b.isupper() and not (a + b).isascii() and a != "ß" for a, b in pairwise(letters))
    foreign = [char for char in letters if not char.isascii()]
    if not foreign:
        return oddness
    if all(ord(char) < 0x250 for char in foreign):
        return oddness + _oddness_of_latin("".join(letters), set("".join(foreign).lower()))
    mixed = 3 * (len(foreign) < len(letters))
    return oddness + mixed + sum(not _is_frequent(char, encoding) for char in foreign) / len(foreign)


def _oddness_of_latin(word: str, accented: set[str]) -> float:
    no_language = not any(accented <= alphabet for alphabet in _LATIN_ALPHABETS)
    crowded = re.search(r"[^\x00-\x7f]{4}|^[^\x00-\x7f]{3}$", word) is not None
    misplaced = re.search(r"^[ðÐß]|\wþ|^[a-zà-ÿ][A-Z]|^[A-Z][À-Þ][a-z]", word) is not None
    unusual = len(_OUT_OF_PLACE.findall(word.lower())) + 0.3 * len(accented & _SELDOM)
    return 1.5 * no_language + 2 * crowded + 1.5 * misplaced + unusual


def _is_frequent(char: str, encoding: str) -> bool:
    if encoding not in _EVERYDAY:
        return char.lower() in _FREQUENT
    first, last = _EVERYDAY[encoding]
    code = int.from_bytes(char.encode(encoding, "replace"))
    return first <= code <= last and (encoding in ("cp932", "cp950") or code & 0xFF >= 0xA1)
