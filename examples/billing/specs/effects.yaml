version: '1.0'
error_types:
  - id: InvoiceError
    variants:
      - name: NotDraft
        http_status: 409
        payload: { status: String }
        message: 'The invoice is {status}, and only a draft can be changed'
  - id: WebhookError
    variants:
      - { name: BadSignature, http_status: 403, message: The signature does not match the body }
environment_types:
  - id: Settings
    fields:
      - { name: webhook_secret, type: String, secret: true }
      - { name: mail_url, type: String, default: 'http://127.0.0.1:8025/send' }
      - { name: reset_page_url, type: String, default: 'http://127.0.0.1:5173/reset' }
      - { name: pdf_folder, type: String, default: .data/pdf }
