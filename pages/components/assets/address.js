// Writes what is in view into the current entry of the browser's history.
export default function ({ data }) {
  // The visitor may have left for the lesson, which writes its own, while this run was on its way.
  if (location.pathname.endsWith("/learn")) return;
  const search = data.query ? `?${data.query}` : "";
  if (location.search !== search) history.replaceState({}, "", location.pathname + search);
}
