"""What a code reader meant, when it acts as a US keyboard and the computer is set to another layout."""

# The main keys row by row, first plain and then with Shift.
_US = "1234567890-=qwertyuiop[]asdfghjkl;'\\zxcvbnm,./" + '!@#$%^&*()_+QWERTYUIOP{}ASDFGHJKL:"|ZXCVBNM<>?'
_FRENCH = "&é\"'(-è_çà)=azertyuiop^$qsdfghjklmù*wxcvbn,;:!" + "1234567890°+AZERTYUIOP¨£QSDFGHJKLM%µWXCVBN?./§"
_GERMAN = "1234567890ß´qwertzuiopü+asdfghjklöä#yxcvbnm,.-" + "!\"§$%&/()=?`QWERTZUIOPÜ*ASDFGHJKLÖÄ'YXCVBNM;:_"
# Belgian computers and French Macs differ from French ones in a few keys, two of them digits.
_BELGIAN = "&é\"'(§è!çà)-azertyuiop^$qsdfghjklmùµwxcvbn,;:=" + "1234567890°_AZERTYUIOP¨*QSDFGHJKLM%£WXCVBN?./+"

_TO_US = [dict(zip(layout, _US, strict=True)) | {" ": " "} for layout in (_FRENCH, _GERMAN, _BELGIAN)]
_FEWEST_DIGITS = 6


def other_readings(typed: str) -> list[str]:
    """Returns what else the reader can have meant, to be tried when no code is as typed. Our own codes have none."""
    typed = typed.strip()
    readings = ("".join(keys[each] for each in typed) for keys in _TO_US if keys.keys() >= set(typed))
    return [reading for reading in dict.fromkeys(readings) if reading.lower() != typed.lower()]


def as_meant(typed: str) -> str:
    """Returns a new code as it is to be stored. Only a number that AZERTY has plainly garbled is put right."""
    typed = typed.strip()
    numbers = (each for each in other_readings(typed) if each.isdigit() and len(each) >= _FEWEST_DIGITS)
    return next(numbers, typed)
