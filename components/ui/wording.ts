export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

/** `3 records`, `1 field`. */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function listed(names: string[]): string {
  return new Intl.ListFormat('en-GB').format(names);
}
