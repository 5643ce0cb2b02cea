import { Newspaper } from 'lucide-react';
import {
  choice,
  dateIn,
  email,
  field,
  link,
  sampled,
  type Template,
  type TemplateResource,
} from './template';

const authors = [
  {
    name: 'Mara Okafor',
    email: 'mara@example.com',
    bio: 'Bakes before sunrise and writes after lunch.',
  },
  {
    name: 'Jonas Lind',
    email: 'jonas@example.com',
    bio: 'Grows more courgettes than he can give away.',
  },
  { name: 'Priya Nair', email: 'priya@example.com', bio: 'Cooks for six on weeknights.' },
];

const tags = ['Bread', 'Garden', 'Quick', 'Preserving', 'Technique', 'Soup'];

type Post = [
  title: string,
  status: string,
  author: number,
  tags: number[],
  daysAgo: number | null,
  body: string,
];

const posts: Post[] = [
  [
    'A loaf for people who hate kneading',
    'published',
    1,
    [1, 5],
    58,
    'Stir, wait **twelve hours**, fold twice and bake in a hot pot.',
  ],
  [
    'What to sow on a windowsill',
    'published',
    2,
    [2],
    51,
    'Start with three:\n\n- pea shoots\n- radishes\n- basil',
  ],
  [
    'Red lentil soup in twenty minutes',
    'published',
    3,
    [3, 6],
    44,
    'Fry the cumin first. Add the lemon *last*.',
  ],
  [
    'Your starter is not dead',
    'published',
    1,
    [1],
    37,
    'Pour off the grey liquid, keep a spoonful and feed it for two days.',
  ],
  [
    'Pickle anything by Thursday',
    'published',
    2,
    [4, 3],
    30,
    'Equal parts vinegar and water, a spoon of salt, a clean jar.',
  ],
  [
    'How to salt as you go',
    'published',
    3,
    [5],
    23,
    'A pinch at each step does more than a handful at the end.',
  ],
  [
    'Flatbreads from a cold start',
    'published',
    1,
    [1, 3],
    16,
    'Flour, yoghurt and a very hot pan.',
  ],
  [
    'Tomatoes: a season in five mistakes',
    'published',
    2,
    [2],
    9,
    '## Mistake one\n\nPlanting out in April.',
  ],
  [
    'Stock from the freezer drawer',
    'published',
    3,
    [6, 5],
    2,
    'Keep every onion end. Leave out the cabbage.',
  ],
  [
    'Plum jam with less sugar',
    'review',
    2,
    [4, 2],
    null,
    'It sets softer and keeps for a month in the fridge.',
  ],
  [
    'Sharpen the knife you have',
    'review',
    3,
    [5],
    null,
    'One stone, ten strokes a side, once a fortnight.',
  ],
  [
    'Rye, and why it sticks',
    'draft',
    1,
    [1],
    null,
    'Wet your hands and stop expecting it to behave like wheat.',
  ],
];

function resources(): TemplateResource[] {
  const name = field('name', 'Name', 'string', { required: true });
  const postFields = [
    field('title', 'Title', 'string', {
      required: true,
      validations: [{ rule: 'maxLength', value: 120 }],
    }),
    choice('status', 'Status', ['draft', 'review', 'published']),
    link('author_id', 'Author', 'authors'),
    link('tag_ids', 'Tags', 'tags', { type: 'many-to-many' }),
    field('published_on', 'Published', 'date'),
    field('slug', 'Slug', 'string', {
      unique: true,
      generatedFrom: { sourceField: 'title', transform: 'slug', when: 'create' },
    }),
    field('body', 'Body', 'text', { contentType: 'markdown' }),
  ];
  return [
    sampled(
      {
        name: 'authors',
        displayName: 'Authors',
        fields: [name, email, field('bio', 'Bio', 'text')],
      },
      authors,
    ),
    sampled(
      { name: 'tags', displayName: 'Tags', fields: [{ ...name, unique: true }] },
      tags.map((tag) => ({ name: tag })),
    ),
    sampled(
      { name: 'posts', displayName: 'Posts', softDelete: true, fields: postFields },
      posts.map(([title, status, author, tagIds, daysAgo, body]) => ({
        title,
        status,
        author_id: author,
        tag_ids: tagIds,
        published_on: daysAgo === null ? null : dateIn(-daysAgo),
        body,
      })),
    ),
  ];
}

export const blog: Template = {
  title: 'Blog',
  text: 'Posts in Markdown, with slugs, authors and tags.',
  icon: Newspaper,
  opens: 'posts',
  resources,
};
