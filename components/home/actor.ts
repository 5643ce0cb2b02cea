import type { Actor } from '@/lib/access/caller';

export function actorLabel({ type, email }: Actor): string {
  if (type === 'key') return email ? `A key of ${email}` : 'An API key';
  if (type === 'user') return email ?? 'A user';
  return type === 'system' ? 'Snapline' : 'A visitor';
}
