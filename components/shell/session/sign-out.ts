import { signOut } from 'next-auth/react';
import { removeOwnDrafts } from '../../data/draft-store';
import { paths } from '../../data/paths';

/** Loads the page anew, so that nothing of this user's stays in memory for the next. */
export function signOutOfConsole(): void {
  removeOwnDrafts();
  void signOut({ redirect: false }).finally(() => location.assign(paths.home));
}
