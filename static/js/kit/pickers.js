// Every long picker searches: a select with many options, one that asks the server (data-choices), and many ticks.
// The select stays in its form and holds the value, so forms, conditions and HTMX need not know of this.

const MOST_OPTIONS_WITHOUT_SEARCH = 30;
const MOST_TICKS_WITHOUT_SEARCH = 12;
const texts = document.getElementById("pickers").dataset;
/** The Tom Select of each select that is on the page. */
const pickers = new Map();
let library;
let lastFocused = "";

/** Most pages have no long picker, and never load this. */
function loadLibrary() {
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: texts.style });
  const script = Object.assign(document.createElement("script"), { src: texts.script });
  document.querySelector("link[href$='kit/app.css']").before(link, script);
  return Promise.all([link, script].map((each) => new Promise((loaded) => each.addEventListener("load", loaded))));
}

/** @param {string} className @param {string} text */
function element(className, text) {
  return Object.assign(document.createElement("div"), { className, textContent: text });
}

/** The server has matched already, also where no word is alike, as with a code. @param {string} url */
function askingTheServer(url) {
  return {
    preload: "focus",
    loadThrottle: 150,
    shouldLoad: () => true,
    score: () => () => 1,
    sortField: [{ field: "rank" }],
    highlight: false,
    async load(words, offer) {
      const address = `${url}${url.includes("?") ? "&" : "?"}${new URLSearchParams({ q: words })}`;
      const found = await fetch(address)
        .then((response) => response.json())
        .catch(() => null);
      this.loadedSearches = {};
      if (words !== this.inputValue()) return offer();
      this.hasFailed = !Array.isArray(found);
      const choices = this.hasFailed ? [] : found.map((each, rank) => ({ ...each, rank }));
      const blank = this.input.querySelector("option[value='']");
      this.clearOptions();
      for (const kept of Object.values(this.options)) Object.assign(kept, { rank: words ? choices.length : -1 });
      for (const each of choices) if (this.options[each.value]) this.options[each.value].rank = each.rank;
      if (blank?.text && !words) choices.unshift({ value: "", text: blank.text, rank: -2 });
      offer(choices);
      this.setActiveOption(this.selectable()[0]);
    },
  };
}

/** @param {HTMLSelectElement} select */
function makeSearchable(select) {
  const hadFocus = document.activeElement === select;
  const around = [...(select.closest("label")?.childNodes ?? [])].filter((node) => !node.contains(select));
  const name =
    select.ariaLabel ??
    around
      .map((node) => node.textContent)
      .join("")
      .trim();
  const picker = new TomSelect(select, {
    maxOptions: 200,
    refreshThrottle: 0,
    allowEmptyOption: Boolean(select.querySelector("option[value='']")?.text),
    placeholder: texts.hint,
    plugins: select.multiple ? { remove_button: { title: texts.remove } } : {},
    render: {
      option: ({ text, detail }) => {
        const option = element("", text);
        if (detail) option.append(element("ts-detail", detail));
        return option;
      },
      no_results: () => element("no-results", picker.hasFailed ? texts.failed : texts.nothing),
      loading: () => element("no-results", texts.loading),
    },
    onItemAdd() {
      this.setTextboxValue("");
      if (select.multiple) this.refreshOptions(false);
    },
    ...(select.dataset.choices && askingTheServer(select.dataset.choices)),
  });
  pickers.set(select, picker);
  floatAboveThePage(picker);
  describe(picker, name);

  // What is typed to search is no change to the form.
  for (const type of ["input", "change"])
    picker.control_input.addEventListener(type, (event) => event.stopPropagation());
  const markTyping = () => picker.control.classList.toggle("is-typed", picker.control_input.value !== "");
  picker.on("type", markTyping);
  picker.hook("after", "setTextboxValue", markTyping);
  select.addEventListener("change", () => follow(select));
  // No event tells of a value that a script sets.
  const { get, set } = Object.getOwnPropertyDescriptor(HTMLSelectElement.prototype, "value");
  Object.defineProperty(select, "value", {
    get,
    set(value) {
      set.call(select, value);
      follow(select);
    },
  });
  select.addEventListener("focus", () => picker.control_input.focus());
  if (hadFocus || (picker.control_input.id === lastFocused && document.activeElement === document.body)) {
    picker.settings.openOnFocus = false;
    picker.control_input.focus();
    picker.settings.openOnFocus = true;
  }
}

/** Tells a screen reader the picker's name, what is chosen, and when nothing matches. */
function describe(picker, name) {
  const { input: select, control_input: box } = picker;
  const chosen = Object.assign(element("", ""), { id: `${box.id}-chosen`, hidden: true });
  const status = Object.assign(element("visually-hidden", ""), { role: "status" });
  const update = () => (chosen.textContent = [...select.selectedOptions].map((each) => each.text).join(", "));
  picker.wrapper.append(chosen, status);
  picker.dropdown_content.removeAttribute("aria-labelledby");
  picker.dropdown_content.ariaLabel = texts.choices;
  if (!box.hasAttribute("aria-labelledby")) box.ariaLabel = name;
  box.setAttribute("aria-describedby", `${chosen.id} ${select.getAttribute("aria-describedby") ?? ""}`.trim());
  Object.assign(box, {
    ariaInvalid: select.ariaInvalid,
    ariaRequired: String(select.required),
    ariaAutoComplete: "list",
  });
  Object.assign(select, { ariaHidden: "true", ariaLabel: null });
  select.addEventListener("change", update);
  update();
  picker.hook("after", "refreshOptions", () => {
    status.textContent = picker.dropdown_content.querySelector(".no-results")?.textContent ?? "";
  });
}

/** A card or a table that scrolls would cut the list off. */
function floatAboveThePage(picker) {
  const { dropdown, wrapper } = picker;
  if (!dropdown.showPopover) return;
  dropdown.popover = "manual";
  picker.positionDropdown = () => {
    const { top, bottom, left, width } = wrapper.getBoundingClientRect();
    const wide = Math.min(Math.max(width, 260), innerWidth - 16);
    const opensUp = innerHeight - bottom < 260 && top > innerHeight - bottom;
    Object.assign(dropdown.style, {
      width: `${wide}px`,
      left: `${Math.max(8, Math.min(left, innerWidth - wide - 8))}px`,
      top: opensUp ? "auto" : `${bottom}px`,
      bottom: opensUp ? `${innerHeight - top}px` : "auto",
    });
  };
  picker.on("dropdown_open", () => dropdown.isConnected && dropdown.togglePopover(true));
  picker.on("dropdown_close", () => dropdown.isConnected && dropdown.togglePopover(false));
}

/** Shows what a script has done to the select. @param {HTMLSelectElement} select */
function follow(select) {
  const picker = pickers.get(select);
  const values = [...select.selectedOptions].map((option) => option.value);
  if (values.some((value) => value && !picker.options[value])) picker.sync();
  if (values.filter(Boolean).sort().join() !== picker.items.filter(Boolean).sort().join())
    picker.setValue(values, true);
  if (select.disabled !== picker.isDisabled) picker.setDisabled(select.disabled);
}

/** @param {string} text */
function folded(text) {
  const plain = { ß: "ss", ø: "o", æ: "ae", œ: "oe", ł: "l", đ: "d", ı: "i" };
  return text
    .toLowerCase()
    .normalize("NFKD")
    .replace(/\p{M}|[ßøæœłđı]/gu, (letter) => plain[letter] ?? "");
}

/** Puts a search box above a list of ticks. Those that it hides are still sent. @param {HTMLElement} list */
function addSearchBox(list) {
  const box = Object.assign(document.createElement("input"), { type: "search", placeholder: texts.hint });
  const status = Object.assign(element("form-hint", ""), { role: "status" });
  box.className = "form-control checks-search";
  box.ariaLabel = texts.hint;
  box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  box.addEventListener("change", (event) => event.stopPropagation());
  box.addEventListener("input", (event) => {
    event.stopPropagation();
    const words = folded(box.value).split(/\s+/);
    const ticks = [...list.querySelectorAll("label")];
    for (const tick of ticks) tick.hidden = !words.every((word) => folded(tick.textContent).includes(word));
    status.textContent = ticks.every((tick) => tick.hidden) ? texts.nothing : "";
  });
  list.dataset.searches = "";
  list.before(box, status);
}

async function enhance() {
  for (const [select, picker] of pickers) {
    if (select.isConnected) follow(select);
    else if (pickers.delete(select)) picker.destroy();
  }
  for (const list of document.querySelectorAll(".checks:not([data-searches], [data-filtered] *)")) {
    if (list.children.length > MOST_TICKS_WITHOUT_SEARCH) addSearchBox(list);
  }
  const long = [...document.querySelectorAll("select")].filter(
    (select) => !pickers.has(select) && (select.dataset.choices || select.length > MOST_OPTIONS_WITHOUT_SEARCH),
  );
  if (!long.length) return;
  library ??= loadLibrary();
  await library;
  for (const select of long) if (select.isConnected && !pickers.has(select)) makeSearchable(select);
}

document.addEventListener("htmx:beforeSwap", () => (lastFocused = document.activeElement.id));
new MutationObserver((changes) => {
  if (changes.some(({ target }) => !target.parentElement?.closest(".ts-wrapper"))) enhance();
}).observe(document.body, { subtree: true, childList: true, attributeFilter: ["disabled"] });
enhance();
