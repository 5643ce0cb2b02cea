export { LanguagesScreen as default } from '@/components/settings/languages/languages-screen';
