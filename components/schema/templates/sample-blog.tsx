'use client';

import { useQuery } from '@tanstack/react-query';
import { useSearchParams } from 'next/navigation';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { z } from 'zod';
import { createClient } from '@/lib/client';
import { isRightToLeft, languageLabel } from '../../data/languages';
import { Segments } from '../../ui/inputs';
import { Loaded } from '../../ui/loaded';

const RichText = lazy(() => import('../../fields/content/rich-text-view'));

/** A draft may be incomplete, and the template's fields are the user's to change. */
const text = z.string().catch('');
const sectionShape = z.object({
  _key: text,
  heading: text,
  body: text,
  words: text,
  source: text,
  caption: text,
  image: z.object({ url: text, alt: text }).nullable().catch(null),
});
const postShape = z.object({ title: text, body: text, sections: z.array(sectionShape).catch([]) });

function Section({
  heading,
  body,
  words,
  source,
  image,
  caption,
}: z.infer<typeof sectionShape>): ReactNode {
  return (
    <section className="flex flex-col gap-2">
      {heading && (
        <h2 dir="auto" className="text-lg font-semibold">
          {heading}
        </h2>
      )}
      {body && <RichText html={body} />}
      {words && (
        <blockquote dir="auto" className="border-s-2 ps-4 text-lg">
          {words}
        </blockquote>
      )}
      {image && <img src={image.url} alt={image.alt} />}
      {(source || caption) && (
        <p dir="auto" className="text-muted">
          {source || caption}
        </p>
      )}
    </section>
  );
}

/** Stands in for the user's site as the blog template's `previewUrl`, and reads a post as a site would. */
export function SampleBlog(): ReactNode {
  const address = useSearchParams();
  const [chosen, choose] = useState<string>();
  const page = useQuery({
    queryKey: ['sample blog', chosen],
    async queryFn() {
      const site = createClient({ token: address.get('token') ?? undefined });
      const locales = await site.schema.locales.list();
      const locale = chosen ?? locales[0]?.code;
      const { data } = await site
        .drafts('posts')
        .get(address.get('id') ?? '', { locale, populate: { sections: true } });
      return { locales, locale: locale ?? 'en', post: postShape.parse(data) };
    },
    placeholderData: (previous) => previous,
  });
  return (
    <main className="mx-auto flex max-w-2xl flex-col gap-6 p-6">
      <title>Sample blog</title>
      <Loaded query={page} what="The post">
        {({ locales, locale, post }) => (
          <>
            <div className="flex flex-wrap items-center justify-between gap-2 border-b pb-3">
              <p className="text-xs text-muted">
                This page stands in for your site, until you change the preview URL.
              </p>
              {locales.length > 1 && (
                <Segments
                  aria-label="Language"
                  value={chosen ?? locale}
                  choices={locales.map((each) => ({
                    value: each.code,
                    label: languageLabel(each),
                  }))}
                  onChange={choose}
                />
              )}
            </div>
            <article
              lang={locale}
              dir={isRightToLeft(locale) ? 'rtl' : 'ltr'}
              className="flex flex-col gap-4"
            >
              <h1 dir="auto" className="text-2xl font-semibold">
                {post.title}
              </h1>
              <Suspense>
                {post.body && <RichText html={post.body} />}
                {post.sections.map((section) => (
                  <Section key={section._key} {...section} />
                ))}
              </Suspense>
            </article>
          </>
        )}
      </Loaded>
    </main>
  );
}
