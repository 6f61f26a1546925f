package e2e

import "testing"

func TestACodeMayBeginWithAWordForACode(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	for written, want := range map[string]string{
		"OTP-4K7":    "OTP-4K7",
		"OTP-QXZ":    "OTP-QXZ",
		"PIN-482":    "PIN-482",
		"MFA-7QZ":    "MFA-7QZ",
		"OTP-482913": "482913",
	} {
		b.send("Content-Type: text/html\nSubject: Sign in\n\n<p>Your login code:</p><p>"+written+
			"</p><a href='https://x.example'><b>CONTINUE</b></a>", ann)
		b.lookForOTP(ann).has("otp", want)
	}
}
