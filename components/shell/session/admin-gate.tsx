import { Lock } from 'lucide-react';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths } from '../../data/paths';
import { ScreenHeader } from '../../ui/screen';
import { ButtonLink } from '../../ui/button';
import { EmptyState } from '../../ui/states';
import { useIsAdmin } from '../../data/session';

/** A screen is for admins unless it is named here. */
const forEveryone = /^\/admin(\/(records|releases|media|import|account|sign-in)(\/.*)?)?\/?$/;

/** Spares other users a screen of refusals. It is the server that keeps them out. */
export function AdminGate({ children }: { children: ReactNode }): ReactNode {
  const pathname = usePathname();
  if (useIsAdmin() || forEveryone.test(pathname)) return children;
  return (
    <>
      <ScreenHeader title="Not allowed" />
      <EmptyState icon={Lock} title="This page is for admins" text="Ask an admin if you need it.">
        <ButtonLink href={paths.home}>See your resources</ButtonLink>
      </EmptyState>
    </>
  );
}
