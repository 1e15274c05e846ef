// Tells the page around an embedded form how high the form is. Only a listed site can be that page.

const main = document.querySelector("main");
let isFirst = true;

function tell() {
  const height = Math.ceil(main.getBoundingClientRect().bottom + scrollY);
  parent.postMessage({ stagedoor: "height", height, isNewPage: isFirst }, "*");
  isFirst = false;
}

new ResizeObserver(tell).observe(main);
addEventListener("message", ({ source, data }) => source === parent && data?.stagedoor === "measure" && tell());
