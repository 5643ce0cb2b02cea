import type { Metadata } from 'next';
import { type ReactNode, Suspense } from 'react';
import { QueryProvider } from '@/components/data/query-provider';

/** The address of these pages holds a token, which must not travel on as a referrer. */
export const metadata: Metadata = { referrer: 'strict-origin' };

export default function AccountLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <QueryProvider>
      <Suspense>{children}</Suspense>
    </QueryProvider>
  );
}
