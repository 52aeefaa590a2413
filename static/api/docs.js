// Draws the schema with Swagger UI, and signs its requests with the key in the page's own field.
const routes = document.getElementById("routes");
const keyField = document.getElementById("api-key");

SwaggerUIBundle({
  domNode: routes,
  url: routes.dataset.schema,
  // By default the schema's address is sent to a validator on another host.
  validatorUrl: null,
  // Its highlighter writes style attributes, which the content security policy forbids.
  syntaxHighlight: false,
  tryItOutEnabled: true,
  displayRequestDuration: true,
  defaultModelsExpandDepth: 0,
  plugins: [() => ({ components: { authorizeBtn: () => null, authorizeOperationBtn: () => null } })],
  requestInterceptor(request) {
    const key = keyField.value.trim().replace(/^Api-Key\s+/i, "");
    if (key) request.headers.Authorization = `Api-Key ${key}`;
    return request;
  },
});
