const words = (text: string): string[] => text.split(' ');

/**
 * For each type that bytes can show, the narrower types among which a file's name may choose, with
 * their extensions. None may be a type that a browser shows inline, unless the broad one is too.
 */
const narrowerTypes: Record<string, Record<string, string>> = {
  'text/plain': {
    'text/css': 'css',
    'text/x-scss': 'scss',
    'text/less': 'less',
    'text/javascript': 'js mjs cjs',
    'text/jsx': 'jsx',
    'text/x-typescript': 'ts tsx',
    'text/x-python': 'py',
    'text/x-c': 'c h cc cpp',
    'text/x-java-source': 'java',
    'text/x-rst': 'rst',
    'text/markdown': 'markdown mdown mkd',
    'text/mdx': 'mdx',
    'text/calendar': 'ics',
    'text/vcard': 'vcf',
    'text/vtt': 'vtt',
    'text/turtle': 'ttl',
    'application/x-subrip': 'srt',
    'application/yaml': 'yaml yml',
    'application/toml': 'toml',
    'application/sql': 'sql',
    'application/graphql': 'graphql gql',
    'application/x-sh': 'sh',
    'application/x-tex': 'tex',
    'application/x-bibtex': 'bib',
    'application/jsonl': 'jsonl',
    'application/geo+json': 'geojson',
    'application/ld+json': 'jsonld',
    'application/manifest+json': 'webmanifest',
    'application/x-ipynb+json': 'ipynb',
    'application/x-pem-file': 'pem',
    'application/mbox': 'mbox',
    'message/rfc822': 'eml',
    'model/gltf+json': 'gltf',
    'model/obj': 'obj',
    'model/stl': 'stl',
  },
  'application/xml': {
    'application/rss+xml': 'rss',
    'application/atom+xml': 'atom',
    'application/rdf+xml': 'rdf',
    'application/gpx+xml': 'gpx',
    'application/xslt+xml': 'xsl xslt',
    'application/xliff+xml': 'xlf xliff',
    'application/vnd.google-earth.kml+xml': 'kml',
    'text/x-opml': 'opml',
  },
  'text/html': { 'application/xhtml+xml': 'xhtml' },
  'application/x-cfb': {
    'application/msword': 'doc dot',
    'application/vnd.ms-excel': 'xls xlt',
    'application/vnd.ms-powerpoint': 'ppt pps pot',
    'application/vnd.ms-outlook': 'msg',
    'application/vnd.ms-project': 'mpp',
    'application/vnd.visio': 'vsd',
    'application/x-mspublisher': 'pub',
    'application/x-msi': 'msi',
  },
  'application/zip': {
    'application/vnd.google-earth.kmz': 'kmz',
    'application/vnd.apple.pages': 'pages',
    'application/vnd.apple.numbers': 'numbers',
    'application/vnd.apple.keynote': 'key',
    'application/vnd.apple.pkpass': 'pkpass',
    'application/vnd.comicbook+zip': 'cbz',
    'model/vnd.usdz+zip': 'usdz',
  },
  'video/mp4': { 'audio/mp4': 'm4a m4b' },
  'video/webm': { 'audio/webm': 'weba' },
};

/** Each line is one type, as standards, browsers and the detection of bytes spell it. */
const synonyms = [
  'application/xml text/xml',
  'text/javascript application/javascript application/x-javascript',
  'application/yaml text/yaml application/x-yaml text/x-yaml',
  'text/markdown text/x-markdown',
  'text/vcard text/x-vcard',
  'application/x-ndjson application/jsonl',
  'application/rtf text/rtf',
  'application/zip application/x-zip-compressed',
  'application/gzip application/x-gzip',
  'application/vnd.rar application/x-rar-compressed',
  'application/vnd.sqlite3 application/x-sqlite3',
  'image/jpeg image/jpg',
  'image/x-icon image/vnd.microsoft.icon',
  'audio/mpeg audio/mp3',
  'audio/mp4 audio/x-m4a audio/m4a',
  'audio/wav audio/x-wav audio/wave audio/vnd.wave',
  'audio/flac audio/x-flac',
  'audio/aiff audio/x-aiff',
  'video/vnd.avi video/x-msvideo video/avi',
  'video/matroska video/x-matroska',
].map(words);

/** The type that `extension` names, if a file whose bytes show `broad` can be of it. */
export function narrowerType(broad: string, extension: string): string | undefined {
  const choices = Object.entries(narrowerTypes[broad] ?? {});
  return choices.find(([, extensions]) => words(extensions).includes(extension))?.[0];
}

/** The type itself, and the broad one that it narrows: a stylesheet is plain text too. */
export function withBroaderType(mimeType: string): string[] {
  const broader = Object.entries(narrowerTypes).filter(([, each]) => Object.hasOwn(each, mimeType));
  return [mimeType, ...broader.map(([broad]) => broad)];
}

export function spellingsOf(mimeType: string): string[] {
  return synonyms.find((names) => names.includes(mimeType)) ?? [mimeType];
}
