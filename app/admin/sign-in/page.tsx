export { SignedIn as default } from '@/components/session/signed-in';
