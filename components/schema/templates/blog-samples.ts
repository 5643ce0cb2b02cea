import type { Row } from '@/lib/core/schema/model';
import { dateIn } from './template';

export const authors = [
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

export const tags = ['Bread', 'Garden', 'Quick', 'Preserving', 'Technique', 'Soup'].map((name) => ({
  name,
}));

export const settings = {
  name: 'The Kitchen Table',
  name__ar: 'مائدة المطبخ',
  tagline: 'Notes on cooking and growing',
  tagline__ar: 'خواطر في الطبخ والزراعة',
};

function post(
  title: string,
  author: number,
  tagIds: number[],
  daysAgo: number | null,
  text: string,
): Row {
  return {
    title,
    author_id: author,
    tag_ids: tagIds,
    published_on: daysAgo === null ? null : dateIn(-daysAgo),
    body: `<p>${text}</p>`,
  };
}

const loaf: Row = {
  ...post(
    'A loaf for people who hate kneading',
    1,
    [1, 5],
    58,
    'Stir, wait <strong>twelve hours</strong>, fold twice and bake in a hot pot.',
  ),
  title__ar: 'رغيف لمن يكره العجن',
  body__ar:
    '<p dir="auto">اخلط المكونات، وانتظر <strong>اثنتي عشرة ساعة</strong>، ثم اخبز في قدر ساخنة.</p>',
  sections: [
    {
      _type: 'text',
      heading: 'What you need',
      body: '<table><tbody><tr><th><p>Ingredient</p></th><th><p>Grams</p></th></tr><tr><td><p>Flour</p></td><td><p>500</p></td></tr><tr><td><p>Water</p></td><td><p>375</p></td></tr></tbody></table>',
    },
    { _type: 'quote', words: 'Time does the kneading.', source: 'Mara Okafor' },
  ],
  sections__ar: [{ _type: 'quote', words: 'الوقت هو الذي يعجن.', source: 'مارا أوكافور' }],
  seo: { title: 'No-knead bread', description: 'A crusty loaf from five minutes of work.' },
};

export const livePosts = (): Row[] => [
  loaf,
  post('What to sow on a windowsill', 2, [2], 51, 'Start with pea shoots, radishes and basil.'),
  {
    ...post(
      'Red lentil soup in twenty minutes',
      3,
      [3, 6],
      44,
      'Fry the cumin first. Add the lemon <em>last</em>.',
    ),
    title__ar: 'شوربة العدس في عشرين دقيقة',
    body__ar: '<p dir="auto">حمّص الكمون أولًا، وأضف الليمون في النهاية.</p>',
  },
  post(
    'Your starter is not dead',
    1,
    [1],
    37,
    'Pour off the grey liquid, keep a spoonful and feed it for two days.',
  ),
  post(
    'Pickle anything by Thursday',
    2,
    [4, 3],
    30,
    'Equal parts vinegar and water, a spoon of salt, a clean jar.',
  ),
  post(
    'How to salt as you go',
    3,
    [5],
    23,
    'A pinch at each step does more than a handful at the end.',
  ),
  post('Flatbreads from a cold start', 1, [1, 3], 16, 'Flour, yoghurt and a very hot pan.'),
  post('Tomatoes: a season in five mistakes', 2, [2], 9, 'The first was planting out in April.'),
  post(
    'Stock from the freezer drawer',
    3,
    [6, 5],
    2,
    'Keep every onion end. Leave out the cabbage.',
  ),
];

export const draftPosts = (): Row[] => [
  { id: 8, title: 'Tomatoes: a season in six mistakes' },
  post(
    'Plum jam with less sugar',
    2,
    [4, 2],
    null,
    'It sets softer and keeps for a month in the fridge.',
  ),
  post(
    'Sharpen the knife you have',
    3,
    [5],
    null,
    'One stone, ten strokes a side, once a fortnight.',
  ),
  post(
    'Rye, and why it sticks',
    1,
    [1],
    null,
    'Wet your hands and stop expecting it to behave like wheat.',
  ),
];
