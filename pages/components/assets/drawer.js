// Where the style sheet lays the sidebar over the page, it starts folded away. After that, opening
// and closing it is left to the visitor. It arrives after this script, and some pages have none.
window.plhsiDrawer ??= setInterval(() => {
  const sidebar = document.querySelector("[data-testid=stSidebar]");
  if (!sidebar?.querySelector("[data-testid=stElementContainer]")) return;
  clearInterval(window.plhsiDrawer);
  if (sidebar.dataset.collapsed === "false" && getComputedStyle(sidebar).position === "absolute")
    sidebar.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
}, 100);
