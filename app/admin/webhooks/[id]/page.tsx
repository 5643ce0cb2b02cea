export { WebhookScreen as default } from '@/components/webhooks/webhook-screen';
