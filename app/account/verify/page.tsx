export { VerifyScreen as default } from '@/components/account/verify-screen';
