// The SAML POST binding: send the form on as soon as the page is there.
document.querySelector("form")?.submit();
