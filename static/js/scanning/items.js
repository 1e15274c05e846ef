// The buttons beside an answer's items, and the numbers of gear: typed, or scanned while the answer shows.

export class ItemButtons {
  /**
   * @param {import("./scans.js").Scans} scans
   * @param {HTMLElement} screen
   * @param {import("./choices.js").Choices} choices
   * @param {(itemId: number, code: string) => string | undefined} numberOf the unit of that item which the code is on
   */
  constructor(scans, screen, choices, numberOf) {
    this.screen = screen;
    this.numberOf = numberOf;
    screen.addEventListener("click", ({ target }) => {
      const button = target.closest("button[data-action]");
      if (!button) return;
      button.disabled = true;
      const { action, item } = button.dataset;
      const typed = (name) => button.closest("li").querySelector(`[name=${name}]`)?.value.trim() || undefined;
      const unit = action === "dispense" ? typed("unit") : button.dataset.unit;
      const quantity = unit ? 1 : choices.current.quantity;
      scans.sendForShown({ action, "items[]": item, notes: typed("notes"), unit, quantity });
    });
    screen.addEventListener("keydown", ({ key, target }) => {
      // Later, as a scanner's closing Enter has the text taken out of the field first.
      if (key === "Enter" && target.name === "unit") setTimeout(() => target.value.trim() && give(target));
    });
  }

  /**
   * @param {string} code
   * @returns {boolean} whether it is on a unit that the answer offers to lend or to take back
   */
  take(code) {
    for (const row of this.screen.querySelectorAll("li[data-item]:has(button)")) {
      const number = this.numberOf(Number(row.dataset.item), code);
      const back = [...row.querySelectorAll("[data-unit]")].find(({ dataset }) => dataset.unit === number);
      const input = row.querySelector("[name=unit]");
      if (!number || !(back || input)) continue;
      if (back) back.click();
      else give(Object.assign(input, { value: number }));
      return true;
    }
    return false;
  }
}

const give = (input) => input.closest("li").querySelector("[data-action=dispense]").click();
