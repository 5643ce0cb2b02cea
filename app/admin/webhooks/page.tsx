export { WebhooksScreen as default } from '@/components/webhooks/webhooks-screen';
