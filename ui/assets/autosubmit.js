// The SAML POST binding, and response_mode=form_post: send the form on as soon as the page is there.
document.querySelector("form")?.submit();
