import { libraryFieldUids } from './media';

/** What sets a built-in resource apart. Other code asks for these, and never compares a uid. */
export interface ResourceTraits {
  /** The uids of the fields that Snapline's own code depends on. Only their labels can change. */
  fixedFields: readonly string[];
  /** Those of them that came after release 0.1.0. They leave their names to users' own fields. */
  addedFields: readonly string[];
  /** The uids of the fields that decide access. Only an admin writes them, and a create needs none. */
  adminFields: readonly string[];
  /** The uid of the field that people sign in with. */
  loginField: string | null;
  /** Each record is a user, who owns it and may always read it. Sign-up makes records too. */
  holdsAccounts: boolean;
  /** A write takes `password` besides the fields. */
  takesPassword: boolean;
  /** Each record describes a stored file, and is shown as a picture of it. */
  holdsFiles: boolean;
  /** A record is made by uploading its file, and never from JSON. */
  createdByUpload: boolean;
  /** The fields whose values are worked out for each answer, and so change without a write. */
  computedFields: readonly string[];
}

const ordinary: ResourceTraits = {
  fixedFields: [],
  addedFields: [],
  adminFields: [],
  loginField: null,
  holdsAccounts: false,
  takesPassword: false,
  holdsFiles: false,
  createdByUpload: false,
  computedFields: [],
};

const users: ResourceTraits = {
  ...ordinary,
  fixedFields: ['email', 'role', 'email_verified', 'disabled'],
  adminFields: ['role', 'email_verified', 'disabled'],
  loginField: 'email',
  holdsAccounts: true,
  takesPassword: true,
};

const media: ResourceTraits = {
  ...ordinary,
  fixedFields: [
    'filename',
    'alt',
    'url',
    'mime_type',
    'size',
    'width',
    'height',
    'original_name',
    'key',
    'variants',
    'owner',
    ...libraryFieldUids,
  ],
  addedFields: libraryFieldUids,
  holdsFiles: true,
  createdByUpload: true,
  computedFields: ['url', 'variants'],
};

/** By uid, which for these is also the name. */
export const builtInTraits: ReadonlyMap<string, ResourceTraits> = new Map(
  Object.entries({ users, media }),
);

export function traitsOf({ uid }: { uid: string }): ResourceTraits {
  return builtInTraits.get(uid) ?? ordinary;
}
