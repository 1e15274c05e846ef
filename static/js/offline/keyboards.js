// What a code reader meant, when it acts as a US keyboard on another layout. It mirrors portal/engine/keyboards.py.

// The main keys row by row, first plain and then with Shift.
const US = ["1234567890-=qwertyuiop[]asdfghjkl;'\\zxcvbnm,./", '!@#$%^&*()_+QWERTYUIOP{}ASDFGHJKL:"|ZXCVBNM<>?'];
const FRENCH = ["&é\"'(-è_çà)=azertyuiop^$qsdfghjklmù*wxcvbn,;:!", "1234567890°+AZERTYUIOP¨£QSDFGHJKLM%µWXCVBN?./§"];
const GERMAN = ["1234567890ß´qwertzuiopü+asdfghjklöä#yxcvbnm,.-", "!\"§$%&/()=?`QWERTZUIOPÜ*ASDFGHJKLÖÄ'YXCVBNM;:_"];
const BELGIAN = ["&é\"'(§è!çà)-azertyuiop^$qsdfghjklmùµwxcvbn,;:=", "1234567890°_AZERTYUIOP¨*QSDFGHJKLM%£WXCVBN?./+"];

const [MEANT, ...LAYOUTS] = [US, FRENCH, GERMAN, BELGIAN].map((rows) => `${rows.join("")} `);

/**
 * @param {string} typed
 * @returns {string[]} the text itself, and then what else the reader can have meant
 */
export function readings(typed) {
  const keys = [...typed.trim()];
  const others = LAYOUTS.filter((layout) => keys.every((key) => layout.includes(key)))
    .map((layout) => keys.map((key) => MEANT[layout.indexOf(key)]).join(""))
    .filter((reading) => reading.toLowerCase() !== typed.trim().toLowerCase());
  return [typed, ...new Set(others)];
}
