export { ForgotScreen as default } from '@/components/account/forgot-screen';
