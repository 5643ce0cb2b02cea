/** A view's `sort` is paths joined by commas, each after `-` for descending order. */
export interface SortTerm {
  path: string;
  descending: boolean;
}

export const mostSorts = 4;

export function parseSort(sort: string): SortTerm[] {
  return sort
    .split(',')
    .filter(Boolean)
    .map((term) => ({ path: term.replace(/^-/, ''), descending: term.startsWith('-') }));
}

export function formatSort(terms: SortTerm[]): string {
  return terms.map(({ path, descending }) => `${descending ? '-' : ''}${path}`).join(',');
}

/** After a click on a heading: ascending, then descending, then not at all. */
export function nextSort(sort: string, path: string, keepsOthers: boolean): string {
  const terms = parseSort(sort).filter((term) => keepsOthers || term.path === path);
  const at = terms.findIndex((term) => term.path === path);
  if (at < 0) return formatSort([...terms.slice(0, mostSorts - 1), { path, descending: false }]);
  return formatSort(
    terms[at]?.descending ? terms.toSpliced(at, 1) : terms.with(at, { path, descending: true }),
  );
}
