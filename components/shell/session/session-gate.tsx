import { type ReactNode, useEffect, useState } from 'react';
import type { User } from '@/lib/client';
import { AccountCard } from './account-card';
import { openDraftStore } from '../../data/draft-store';
import { UserContext, useSessionUser } from '../../data/session';
import { WholePage } from '../../ui/whole-page';
import { Dialog } from '../../ui/dialog';
import { ErrorState, LoadingState } from '../../ui/states';
import { SetupGate } from './setup-gate';
import { SignInForm } from './sign-in-form';

/**
 * Asks for a sign-in at whatever URL was opened. When a session ends later, the console stays
 * mounted under the sign-in dialog, so that unsaved work is still there afterwards.
 */
export function SessionGate({ children }: { children: ReactNode }): ReactNode {
  const { data: current, error, refetch } = useSessionUser();
  const [user, setUser] = useState<User | null>(null);
  const isAnother = Boolean(user && current && current.id !== user.id);
  if (current && current !== user && !isAnother) setUser(current);
  const userId = user?.id;
  useEffect(() => {
    if (userId) openDraftStore(String(userId));
  }, [userId]);
  // Someone else has signed in, here or in another tab. Nothing in memory is theirs to see.
  useEffect(() => {
    if (isAnother) location.reload();
  }, [isAnother]);

  if (!user && current === null) {
    return (
      <AccountCard title="Sign in" lead="Manage your resources and records.">
        <SignInForm />
      </AccountCard>
    );
  }
  if (!user || isAnother) {
    return (
      <WholePage>
        {error ? (
          <ErrorState title="The console could not start" error={error} onRetry={refetch} />
        ) : (
          <LoadingState label="Loading…" />
        )}
      </WholePage>
    );
  }
  return (
    <UserContext value={user}>
      <SetupGate>{children}</SetupGate>
      {current === null && (
        <Dialog title="Your session has ended" onClose={() => undefined}>
          <p className="text-muted">Sign in again to carry on. Your unsaved work is still here.</p>
          <SignInForm email={user.email} />
        </Dialog>
      )}
    </UserContext>
  );
}
