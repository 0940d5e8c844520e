// On a phone the style sheet folds the menu. Its button opens it; Escape or a click shuts it.
if (!window.plhsiMenu) {
  window.plhsiMenu = true;
  const menu = () => document.querySelector(".st-key-menu");
  const show = (open) => {
    menu()?.toggleAttribute("data-open", open);
    menu()?.querySelector(".fold")?.setAttribute("aria-expanded", open);
  };
  document.addEventListener("click", ({ target }) =>
    show(target.matches(".st-key-menu:not([data-open]) .fold")),
  );
  document.addEventListener("keydown", ({ key }) => key === "Escape" && show(false));
}
