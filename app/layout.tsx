import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import './globals.css';

export const metadata: Metadata = { icons: '/icon.svg', robots: { index: false } };

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    // theme.js sets `data-theme` before React starts.
    <html lang="en" suppressHydrationWarning>
      <head>
        <script src="/theme.js" />
      </head>
      <body>{children}</body>
    </html>
  );
}
