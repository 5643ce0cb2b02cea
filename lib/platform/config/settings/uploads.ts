import { mimePattern, mimePatternRule } from '../../../core/schema/fields/file';
import { setting } from '../setting';
import { boolean, duration, integer, list, oneOf, parsed, size, text, url } from '../values';

const fits = ['cover', 'contain', 'fill', 'inside', 'outside'] as const;
const longestSide = 16_000;

export interface Resolution {
  name: string;
  width: number;
  height?: number;
  fit: (typeof fits)[number];
}

function readResolution(written: string): Resolution | undefined {
  const parts = /^([a-z]\w{0,39}):([1-9]\d*)(?:x([1-9]\d*)(?::(\w+))?)?$/.exec(written.trim());
  const [, name, width, height, given = height ? 'cover' : 'inside'] = parts ?? [];
  const fit = fits.find((each) => each === given);
  if (!name || !fit || Math.max(Number(width), Number(height ?? 1)) > longestSide) return undefined;
  return { name, width: Number(width), height: height ? Number(height) : undefined, fit };
}

function readResolutions(written: string): Resolution[] | undefined {
  if (written === 'none') return [];
  const items = written.split(',');
  const resolutions = items.flatMap((item) => readResolution(item) ?? []);
  const names = new Set(resolutions.map(({ name }) => name.toLowerCase()));
  return names.size === items.length ? resolutions : undefined;
}

const week = 7 * 24 * 60 * 60 * 1_000;

export const uploads = {
  maxSize: setting({ schema: size, default: '100mb', description: 'The largest file to upload.' }),
  allowedTypes: setting({
    schema: list(parsed(mimePatternRule, (type) => (mimePattern.test(type) ? type : undefined))),
    description:
      'The types that can be uploaded, such as `image/*,application/pdf`. By default, all ' +
      'can.',
  }),
  maxPixels: setting({
    schema: integer(1),
    default: '100000000',
    description: 'The most pixels in an uploaded image, over all its frames.',
  }),
  format: setting({
    schema: oneOf('webp', 'jpeg', 'png', 'avif'),
    description:
      'Converts uploaded images to webp, jpeg, png or avif. If unset, they stay as sent.',
  }),
  quality: setting({
    schema: integer(1, 100),
    default: '80',
    description: 'The quality of converted and resized images.',
  }),
  resolutions: setting({
    schema: parsed(
      `none, or sizes up to ${longestSide} under different names, such as small:200,card:600x400:cover`,
      readResolutions,
    ),
    default: 'thumbnail:320x320:inside',
    description: 'The sizes made of each image, as `name:width[xheight[:fit]]`, or `none`.',
  }),
  sizes: setting({
    schema: list(integer(1, longestSide)),
    default: '160,320,480,640,960,1280,1920,2560',
    description: "The values, in pixels, that `width` and `height` may have in an image's URL.",
  }),
  urlTtl: setting({
    schema: duration.refine((value) => value >= 2_000 && value <= week, 'must be from 2s to 7d'),
    default: '30m',
    description: "The longest that a file's signed URL works. It works for at least half of that.",
  }),
  directory: setting({
    schema: text,
    default: 'uploads',
    description: 'The folder for local files. A relative path starts in the data folder.',
  }),
  s3: {
    bucket: setting({
      schema: text.trim(),
      description:
        'The S3 bucket in which to keep files. By default, they are kept in the local folder.',
    }),
    region: setting({
      schema: parsed('a region such as eu-west-1', (name) => /^[\w-]+$/.exec(name)?.[0]),
      default: 'us-east-1',
      description: "The bucket's region.",
    }),
    endpoint: setting({
      schema: url('https', 'http'),
      description:
        "The address of an S3-compatible service. The default is Amazon's for the region.",
    }),
    accessKeyId: setting({
      schema: text.trim(),
      requiredWith: 'uploads.s3.bucket',
      description: 'The id of a key that may get, put and delete objects, and list the bucket.',
    }),
    secretAccessKey: setting({
      schema: text.trim(),
      secret: true,
      requiredWith: 'uploads.s3.bucket',
      description: 'The secret of the S3 access key.',
    }),
    pathPrefix: setting({ schema: text.trim(), description: 'A folder within the bucket.' }),
    direct: setting({
      schema: boolean,
      description:
        'Let clients upload to and download from the bucket directly. By default, this is on ' +
        'only on Vercel.',
    }),
  },
  blob: {
    token: setting({
      schema: text.trim(),
      secret: true,
      description:
        'Keeps files in the private Vercel Blob store of this read-write token, unless there is ' +
        'an S3 bucket. On Vercel, the default is BLOB_READ_WRITE_TOKEN.',
    }),
    storeId: setting({
      schema: text.trim(),
      description:
        "In place of a token, the store that the deployment's own identity opens. On Vercel, " +
        'the default is BLOB_STORE_ID.',
    }),
    pathPrefix: setting({ schema: text.trim(), description: 'A folder within the store.' }),
  },
};
