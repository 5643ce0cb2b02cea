export { TemplatesScreen as default } from '@/components/templates/templates-screen';
