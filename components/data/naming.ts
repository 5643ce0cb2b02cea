import { isValidName, longestName } from '@/lib/core/schema/names';

/** `close_date` and `CloseDate` are both "Close date". A word in capitals stays so. */
export function labelFromName(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, '$1$3 $2')
    .split(/[_ ]+/);
  const text = words
    .map((word) => (/^[A-Z][a-z\d]+$/.test(word) ? word.toLowerCase() : word))
    .join(' ')
    .trim();
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** "Company name" is `company_name`. Text without a Latin letter gets `fallback`. */
export function nameFromLabel(label: string, fallback: string): string {
  const name = label
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '')
    .toLowerCase()
    .replaceAll('ß', 'ss')
    .replace(/[^a-z\d]+/g, '_')
    .replace(/^_|_$/g, '');
  const lettered = /^[a-z]/.test(name) ? name : `${fallback}_${name}`;
  return lettered.slice(0, longestName - 4).replace(/_$/, '');
}

interface Named {
  name: string;
  displayName: string;
}

/** What was typed as a name, but is none, becomes the label and gives a name that is free. */
export function namedAsTyped(typed: Named, fallback: string, taken: string[]): Named {
  const text = typed.name.trim();
  if (text === '' || isValidName(text)) return { name: text, displayName: typed.displayName };
  const base = nameFromLabel(text, fallback);
  const used = new Set(taken.map((name) => name.toLowerCase()));
  let name = base;
  for (let count = 2; used.has(name); count++) name = `${base}_${count}`;
  return { name, displayName: typed.displayName || text };
}
