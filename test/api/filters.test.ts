import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { idsOf, refusalOf, relation, seed } from '../support/records';

const { admin } = useServer();
const json = (value) => `where=${encodeURIComponent(JSON.stringify(value))}`;

beforeAll(async () => {
  const name = { name: 'name', type: 'string' };
  await seed(admin, 'authors', [name], [{ name: 'Ann' }, { name: 'Bob' }, {}]);
  await seed(
    admin,
    'tags',
    [name, { name: 'hot', type: 'boolean' }],
    [
      { name: 'a', hot: false },
      { name: 'b', hot: true },
    ],
  );
  await seed(
    admin,
    'posts',
    [
      { name: 'title', type: 'string', searchable: true },
      { name: 'body', type: 'text', searchable: true },
      { name: 'views', type: 'number' },
      { name: 'price', type: 'decimal' },
      { name: 'status', type: 'enum', enumValues: ['draft', 'live'] },
      { name: 'done', type: 'boolean' },
      { name: 'at', type: 'datetime' },
      { name: 'ref', type: 'uuid' },
      { name: 'labels', type: 'array' },
      { name: 'meta', type: 'json' },
      { name: 'page', type: 'number' },
      relation('author_id', 'authors'),
      relation('tag_ids', 'tags', 'many-to-many'),
    ],
    [
      {
        title: 'A tutorial',
        body: 'Crème brûlée for Ørsted',
        views: 5,
        price: '1.50',
        status: 'live',
        done: true,
        at: '2026-01-01T10:00:00Z',
        labels: ['x', 5],
        meta: { a: 1 },
        page: 2,
        author_id: 1,
        tag_ids: [1, 2],
      },
      {
        title: 'Good design',
        body: '你好世界 ann@mail.example',
        views: 10,
        price: '10',
        status: 'draft',
        done: false,
        at: '2026-06-01T00:00:00Z',
        labels: [],
        author_id: 2,
        tag_ids: [2],
      },
      { title: 'old_ 100% a\\b', views: 15, author_id: 3 },
      { title: 'older 1000 ab, c' },
    ],
  );
});

describe.each(['/api', '/v1'])('filters on %s', (mount) => {
  it.each([
    // Comparisons
    ['views=5', [1]],
    ['views__eq=5', [1]],
    ['views__gt=5', [2, 3]],
    ['views__gte=10', [2, 3]],
    ['views__lt=10', [1]],
    ['views__lte=10', [1, 2]],
    ['views__gt=5&views__lt=15', [2]],
    ['views=5&views=10', []],
    ['price=1.5', [1]],
    ['price__gt=9', [2]],
    ['done=false', [2]],
    ['status=live', [1]],
    ['at__gte=2026-02-01', [2]],
    ['at=2026-01-01T12:00:00+02:00', [1]],
    ['created_at__gte=2020-01-01', [1, 2, 3, 4]],
    ['page__eq=2', [1]],
    // Nulls, and negations that match them
    ['author_id__neq=1', [2, 3, 4]],
    ['views__nin=5,10', [3, 4]],
    ['body__not_contains=for', [2, 3, 4]],
    ['where[$not][views][$gt]=5', [1, 4]],
    ['views__is_null=false', [4]],
    ['views__is_not_null', [1, 2, 3]],
    ['views__exists=0', [1, 2, 3]],
    ['views__not_exists=', [4]],
    ['where[views][$null]=true', [4]],
    ['where[views][$null]=false', [1, 2, 3]],
    ['where[views][$notNull]=true', [1, 2, 3]],
    ['views=$isnull', [4]],
    [json({ views: '$isnull' }), [4]],
    [json({ views: { $ne: null } }), [1, 2, 3]],
    ['views__in=5,$isnull', [1, 4]],
    // Lists
    ['id__in=1,3', [1, 3]],
    ['id__in=1&id__in=3', [1, 3]],
    ['id__in=[1,3]', [1, 3]],
    ['where[id][$in][]=1&where[id][$in][]=3', [1, 3]],
    ['where[title][$in][0]=older 1000 ab, c', [4]],
    ['id__in=', []],
    ['id__nin=', [1, 2, 3, 4]],
    [json({ id: { $in: [] } }), []],
    [json({ id: { $notin: [] } }), [1, 2, 3, 4]],
    [Array.from({ length: 300 }, (_, n) => `where[id][$in][${n}]=${303 - n}`).join('&'), [4]],
    // Patterns and literal text
    ['title__like=%tutorial%', [1]],
    ['title__like=%design%', [2]],
    ['title__like=%25design', [2]],
    ['title__like=tutorial', []],
    ['title__like=old_r%', [4]],
    ['title__like=%GOOD%', []],
    ['title__ilike=%GOOD%', [2]],
    ['body__ilike=%CRÈME%', [1]],
    ['title__contains=old_', [3]],
    ['title__contains=100%', [3]],
    ['title__contains=a%5Cb', [3]],
    ['title__icontains=TUTOR', [1]],
    ['title__starts_with=old_', [3]],
    ['title__ends_with=design', [2]],
    ['where[title][$cont]=old', [3, 4]],
    ['where[title][$startsWith]=A', [1]],
    ['where[title][$starts]=A', [1]],
    ['where[title][$ends]=c', [4]],
    ['where[title][$endsWith]=c', [4]],
    ['where[title][$notContains]=old', [1, 2]],
    ['title__regex=%5Eold%5B_e%5D', [3, 4]],
    ['title__regex=%5Cbab%5Cb', [4]],
    ['title__iregex=%5Egood', [2]],
    ['title__regex=(?i)%5Ego%7B2%7Dd', [2]],
    ['title__similar=%25(tutorial%7Cdesign)', [1, 2]],
    ["title=' or 1=1 --", []],
    // Arrays and JSON
    ['labels__contains=x', [1]],
    ['labels__contains=5', [1]],
    ['labels__not_contains=x', [2, 3, 4]],
    ['labels=[]', [2]],
    [json({ meta: { $eq: { a: 1 } } }), [1]],
    // Logic
    ['where[$or][0][views][$lt]=10&where[$or][1][views][$gt]=10', [1, 3]],
    ['where[$or][0][views]=5&where[$or][0][done]=false&where[$or][1][id]=4', [4]],
    [json({ $or: { views: 5, status: 'draft' } }), [1, 2]],
    [json({ $and: [{ views: { $gte: 5 } }, { $not: { done: true } }] }), [2, 3]],
    [json({ $or: [] }), []],
    [json({}), [1, 2, 3, 4]],
    [`views__gte=5&where[views][$lt]=15&${json({ done: false })}`, [2]],
    // Relations
    ['author.name=Ann', [1]],
    ['where[author][name]=Ann', [1]],
    [json({ 'author.name': 'Ann' }), [1]],
    ['author=2', [2]],
    ['author.name__ilike=%o%', [2]],
    ['author.name__neq=Ann', [2, 3, 4]],
    ['author.name__is_null', [3, 4]],
    ['author.name__is_not_null', [1, 2]],
    ['author__not_exists', [4]],
    ['tags.name=b', [1, 2]],
    ['tags.name__nin=a', [2, 3, 4]],
    ['tags.name__neq=b', [3, 4]],
    ['tags__exists', [1, 2]],
    ['tag_ids__is_null', [3, 4]],
    ['tag_ids=1', [1]],
    ['tags.name=a&tags.hot=true', [1]],
    [json({ tags: { $some: { name: 'a', hot: true } } }), []],
    ['tags.posts.author.name=Bob', [1, 2]],
    // Search
    ['_search=CREME brulee', [1]],
    ['_search=orsted tutorial', [1]],
    ['_search=tutorial design', []],
    ['_search=desi', [2]],
    ['_search=世界', [2]],
    ['_search=ann@mail', [2]],
    ["_search=old' | !:*", [3, 4]],
    ['_search=!!!', []],
    ['_search=', [1, 2, 3, 4]],
    ['_search=old&views=15', [3]],
    // Not filters
    ['_=1766212175', [1, 2, 3, 4]],
    ['x-vercel-protection-bypass=abc', [1, 2, 3, 4]],
  ])('case %#', async (query, ids) => {
    const answer = admin.get(`${mount}/posts?${query}`);
    expect(await idsOf(answer), query).toEqual(ids);
    expect((await answer).body.meta.total).toBe(ids.length);
  });
});

describe('a faulty query', () => {
  it.each([
    ['veiws=5', 'Did you mean "views"?'],
    ['views__gtee=5', 'Did you mean "gte"?'],
    ['where[views][$above]=5', '$above'],
    ['where[views][gt]=5', 'Did you mean "$gt"?'],
    ['_limt=5', 'Did you mean "_limit"?'],
    ['filter[views]=5', '"filter"'],
    ['author.nope=1', 'nope'],
    ['constructor=1', 'constructor'],
    ['where[__proto__][a]=1', '__proto__'],
    ['views__gt=abc', 'views must be a number'],
    ['views=', 'views'],
    ['views__in=1,x', 'views'],
    ['views__like=5%', 'views'],
    ['done__gt=true', 'done'],
    ['done=maybe', 'done'],
    ['ref=abc', 'ref must be a UUID'],
    ['ref__contains=a', 'ref'],
    ['meta__gt=1', 'meta'],
    ['at__lt=yesterday', 'at'],
    ['status=gone', 'draft, live'],
    ['author_id=x', 'author_id'],
    ['views__gt=$isnull', 'views'],
    ['title=%00', 'NUL'],
    ['title__like=a%5C', 'backslash'],
    ['title__regex=(', 'title'],
    ['title__regex=(a)%5C1', 'RE2'],
    ['title__regex=a%7B900%7D', 'over 255 times'],
    ['title__regex=%5CpL', 'Unicode classes'],
    ['title__regex=a(?i)b', 'only flag'],
    ['title__regex=((a%7B250%7D)%7B250%7D)%7B250%7D', 'too complex'],
    ['where={"a":', 'not valid JSON'],
    ['where=5', 'must be an object'],
    ['where[$gt]=5', 'must follow a field'],
    ['where[$or]=5', '$or'],
    ['where[a=1', 'where[a'],
    ['where[views][$gt][0]=1', 'views'],
    ['_sort=title', 'not sortable'],
    ['_sort=nope', 'nope'],
    ['orderBy={"id":"up"}', 'asc or desc'],
    ['fields=nope', 'nope'],
    ['populate=title', 'not a relation'],
    ['populate[tags][top]=1', 'top'],
    ['_limit=-1', '_limit'],
    ['_limit=1.5', '_limit'],
    ['page=0', 'page'],
    ['_limit=5&limit=6', 'contradicts'],
    ['page=2&_offset=1', 'either'],
    ['page=9007199254740991', 'beyond'],
    ['_after=junk', '_after'],
    ['cursor={"views":5}', 'unique'],
    ['cursor={"id":99}', 'cursor'],
    ['distinct=tag_ids', 'tag_ids'],
    ['_count=perhaps', '_count'],
  ])('%s is refused', async (query, words) => {
    expect(await refusalOf(admin.get(`/api/posts?${query}`))).toMatchObject({
      status: 400,
      code: 'INVALID_QUERY',
      message: expect.stringContaining(words),
    });
  });

  it('includes a filter on a call for one record, and a search without searchable fields', async () => {
    expect((await refusalOf(admin.get('/api/posts/1?views=5'))).code).toBe('INVALID_QUERY');
    expect((await refusalOf(admin.delete('/api/posts/1?views=5'))).code).toBe('INVALID_QUERY');
    expect((await refusalOf(admin.get('/api/tags?_search=a'))).message).toContain(
      'no searchable field',
    );
  });
});
