// Runs on a festival's own site. It fits each frame that shows one of our forms to that form's height.
{
  const { origin } = new URL(document.currentScript.getAttribute("src"), location.href);
  const frames = () => [...document.querySelectorAll("iframe")].filter((frame) => frame.src.startsWith(`${origin}/`));
  const seen = new WeakSet();

  addEventListener("message", ({ source, origin: from, data }) => {
    const frame = frames().find((each) => each.contentWindow === source);
    if (!frame || from !== origin || data?.stagedoor !== "height") return;
    frame.style.height = `${Number(data.height)}px`;
    // After a long form is sent, its answer would lie above what the visitor sees.
    if (data.isNewPage && seen.has(frame) && frame.getBoundingClientRect().top < 0) frame.scrollIntoView();
    seen.add(frame);
  });

  for (const frame of frames()) frame.contentWindow?.postMessage({ stagedoor: "measure" }, "*");
}
