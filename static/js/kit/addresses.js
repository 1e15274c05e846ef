// Lets a long email address break before its @ and after a dot, where it would else break in the middle of a word.

const ADDRESS = /(?=\S{20})\S+@\S+/g;
const BREAKS = /(?=@)|(?<=[._+])(?=[^@]*@)/g;

function allowBreaks() {
  const texts = document.createTreeWalker(document.querySelector("main") ?? document.body, NodeFilter.SHOW_TEXT);
  const found = [];
  while (texts.nextNode()) {
    const text = /** @type {Text} */ (texts.currentNode);
    if (text.data.includes("@") && !text.parentElement.closest("textarea, option, pre, script")) found.push(text);
  }
  for (const text of found) {
    const places = [...text.data.matchAll(ADDRESS)].flatMap((address) =>
      [...address[0].matchAll(BREAKS)].map((place) => address.index + place.index),
    );
    if (places.length && /flex|grid/.test(getComputedStyle(text.parentElement).display)) {
      const whole = document.createElement("span"); // Each piece would else be laid out by itself.
      text.replaceWith(whole);
      whole.append(text);
    }
    for (const place of places.reverse()) text.splitText(place).before(document.createElement("wbr"));
  }
}

allowBreaks();
document.addEventListener("htmx:afterSwap", allowBreaks);
