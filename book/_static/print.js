// Paper is white, and nothing on it can be opened. So the theme is light, and solutions are open.
(() => {
  const page = document.documentElement.dataset;
  const FOLDED = `.bd-article details:not(.live, .hide), #exercises .tag_hide-cell details,
    .bd-article details:not(.live) + .tag_hide-cell details`;
  const opened = [];

  addEventListener("beforeprint", () => {
    page.theme = "light";
    opened.push(...[...document.querySelectorAll(FOLDED)].filter((each) => !each.open));
    for (const each of opened) each.open = true;
  });

  addEventListener("afterprint", () => {
    const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    page.theme = page.mode === "auto" ? preferred : page.mode;
    for (const each of opened.splice(0)) each.open = false;
  });
})();
