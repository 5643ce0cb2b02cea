import { Newspaper } from 'lucide-react';
import type { DefinitionInput, FieldInput } from '@/lib/core/schema/definition';
import { authors, draftPosts, livePosts, settings, tags } from './blog-samples';
import { email, field, link, sampled, type Template, type TemplateResource } from './template';

/** An inner field can be neither sorted nor searched. */
function inner(
  name: string,
  displayName: string,
  type: FieldInput['type'],
  more: Partial<FieldInput> = {},
): FieldInput {
  return { name, displayName, type, ...more };
}

const name = field('name', 'Name', 'string', { required: true });

const sections = inner('sections', 'Sections', 'blocks', {
  localized: true,
  blocks: [
    {
      name: 'text',
      displayName: 'Text',
      fields: [
        inner('heading', 'Heading', 'string'),
        inner('body', 'Text', 'text', { contentType: 'richtext' }),
      ],
    },
    {
      name: 'quote',
      displayName: 'Quote',
      fields: [
        inner('words', 'Words', 'text', { required: true }),
        inner('source', 'Source', 'string'),
      ],
    },
    {
      name: 'picture',
      displayName: 'Picture',
      fields: [
        inner('image', 'Image', 'file', { required: true, allowedTypes: ['image/*'] }),
        inner('caption', 'Caption', 'string'),
      ],
    },
  ],
});

const posts = (origin: string): DefinitionInput => ({
  name: 'posts',
  displayName: 'Posts',
  softDelete: true,
  drafts: true,
  previewUrl: `${origin}/sample-blog?id={id}`,
  access: { read: 'public' },
  fields: [
    field('title', 'Title', 'string', {
      required: true,
      localized: true,
      validations: [{ rule: 'maxLength', value: 120 }],
    }),
    link('author_id', 'Author', 'authors'),
    link('tag_ids', 'Tags', 'tags', { type: 'many-to-many' }),
    field('published_on', 'Date', 'date'),
    field('slug', 'Slug', 'string', {
      unique: true,
      localized: true,
      generatedFrom: { sourceField: 'title', transform: 'slug', when: 'create' },
    }),
    field('body', 'Body', 'text', { contentType: 'richtext', localized: true }),
    sections,
    inner('seo', 'Search listing', 'object', {
      fields: [inner('title', 'Headline', 'string'), inner('description', 'Description', 'text')],
    }),
  ],
  layout: {
    sections: [
      { rows: [['title']] },
      { tab: 'Content', rows: [['body'], ['sections']] },
      { tab: 'Details', rows: [['author_id', 'published_on'], ['tag_ids']] },
      { tab: 'Search engines', rows: [['slug'], ['seo']] },
    ],
  },
});

function resources(origin: string): TemplateResource[] {
  return [
    sampled(
      {
        name: 'authors',
        displayName: 'Authors',
        access: { read: 'public' },
        fields: [name, { ...email, access: { read: 'admin' } }, field('bio', 'Bio', 'text')],
      },
      authors,
    ),
    sampled(
      {
        name: 'tags',
        displayName: 'Tags',
        access: { read: 'public' },
        fields: [{ ...name, unique: true }],
      },
      tags,
    ),
    { ...sampled(posts(origin), livePosts()), drafts: draftPosts() },
    sampled(
      {
        name: 'blog_settings',
        displayName: 'Blog settings',
        singleton: true,
        access: { read: 'public' },
        fields: [
          { ...name, localized: true },
          field('tagline', 'Tagline', 'string', { localized: true }),
        ],
      },
      [settings],
    ),
  ];
}

export const blog: Template = {
  title: 'Blog',
  text: 'Posts with drafts, blocks and a preview, in English and Arabic. Anyone can read the settings, the published posts, their tags, and their authors without the email address.',
  icon: Newspaper,
  opens: 'posts',
  locales: [{ code: 'en' }, { code: 'ar', fallback: 'en' }],
  resources,
};
