import type { ReactNode } from 'react';
import { QueryProvider } from '@/components/data/query-provider';
import { SampleBlog } from '@/components/schema/templates/sample-blog';

/** The address holds a token, which must not travel on as a referrer. */
export const metadata = { referrer: 'strict-origin' };

export default function SampleBlogPage(): ReactNode {
  return (
    <QueryProvider>
      <SampleBlog />
    </QueryProvider>
  );
}
