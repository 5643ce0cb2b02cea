// Runs before the first paint, so that a chosen theme never flashes the other one.
try {
  document.documentElement.dataset.theme = localStorage.getItem('snapline.theme') ?? 'system';
} catch {
  // Storage is switched off: the system's theme applies.
}
