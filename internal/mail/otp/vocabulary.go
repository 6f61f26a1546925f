package otp

import (
	"slices"
	"strings"
	"sync"
)

// A tag says what a token means to the search. Tags are bits, so one value can hold several.
type tag uint64

const (
	// These are words for a code.
	otpWord        tag = 1 << iota // can mean nothing else: OTP, verification code
	codeWord                       // code, token
	ambiguous                      // often a booking's or a meeting's: PIN, confirmation code
	numberWord                     // a code only if a purpose qualifies it: number, password
	oddlyQualified                 // qualified by an unknown word: project code

	// These say what a code is for.
	purpose  // verify
	identity // also a purpose: confirm your email
	signIn   // also in mail that has no code
	confirm  // also of bookings and payments
	enter
	expiry
	minutes
	caution   // if you did not request this, never share
	requested // the code that you requested
	inPerson  // show, courier, keypad

	// These are words for other numbers.
	weakLabel   // what follows is no code, unless a code is "for" it: card, order
	strongLabel // what follows is never a code: ending in, reference
	otherKind   // makes "code" mean something else: postal, error
	unit        // what precedes is no code: miles, EUR
	street      // a number a few words before is a house's

	// These say what a mail is about.
	booking
	purchase
	offer
	failure

	// These are grammar and layout.
	copula      // is, and the colon
	filler      // the, this
	yours       // also a filler
	ofWord      // of, de
	preposition // for, to
	clauseEnd   // and, or, and the comma
	sentenceEnd
	mark // other punctuation
	newline
	figure      // has digits, or the form of a code
	lettersOnly // a figure with no digit
	quoted      // from an earlier mail
	unknown     // any other word

	// A cue is any word for a code.
	cue = otpWord | codeWord
)

func (t tag) has(oneOf tag) bool { return t&oneOf != 0 }

// vocabulary gives the phrases of each tag in lower case, between commas. A * stands for any ending, and a space
// for a hyphen too. Compounds such as Bestätigungscode are taken apart first.
func vocabulary() map[tag]string {
	return map[tag]string{
		otpWord: `otp, totp, mtan, tan nummer, ihre tan, ओटीपी, 校验码, 驗證碼, 認証キー, clave dinámica,
			clave dinamica, código dinámico, senha dinâmica, chave dinâmica, dynamic password`,
		codeWord: `code, token, código, codigo, codice, cod, codul, kod, kodu, kodun*, koden, kode, kód,
			kódja, kódod, kódot, koodi, koodisi, mã, код, кода, коду, кодом, κωδικός, κωδικό, קוד, הקוד, رمز, الرمز,
			كود, کد, कोड, কোড, รหัส, コード, 码, 碼, 代码, 代碼, 코드, here it is`,
		codeWord | ambiguous: `pin, pin code, pincode, passcode, pass code, пин, пин код, パスコード, 暗証番号`,
		otpWord | ambiguous: `temporary password, temporäres passwort, mot de passe temporaire,
			contraseña temporal, clave temporal, senha temporária, password temporanea, временный пароль, 仮パスワード, 临时密码,
			임시 비밀번호`,
		numberWord: `number, numbers, password, key, nummer, passwort, kennwort, numéro, mot de passe,
			número, numero, contraseña, clave, senha, wachtwoord, lösenord, hasło, numer, şifre*, пароль, номер, 番号,
			パスワード, 密码, 密碼, 号码, 號碼, 号, 번호, 비밀번호, पासवर्ड, رقم, كلمة المرور, รหัสผ่าน`,
		purpose: `verif*, vérif*, weryfik*, zweryfik*, one time, onetime, single use, 2fa, mfa, two factor,
			two step, 2 step, multi factor, authentic*, authentif*, authentis*, autentic*, autenticação, validation,
			validación, validação, einmal*, usage unique, un solo uso, uso único, monouso, eenmalig*, engångs*,
			engangs*, jednorazow*, doğrula*, tek kullanımlık, vahvistus*, ověř*, ellenőrző*, xác minh, xác thực,
			одноразов*, провероч*, верифик*, επαλήθευσης, אימות, האימות, تحقق, التحقق, تأیید, تایید, सत्यापन, যাচাইকরণ,
			ยืนยัน, 認証, ワンタイム, 本人確認, 验证, 驗證, 动态, 動態, 一次性, 인증, 일회용`,
		purpose | identity: `confirm your email, confirm your e mail, confirm your account,
			confirm your identity, confirm your address, email confirmation, confirm it's you, confirm it is you,
			confirm that it's you, confirm that it is you, confirm this is you, confirma tu identidad,
			confirmez votre identité`,
		signIn: `sign in, signin, signing in, sign on, log in, login, logon, logging in, sign up, signup,
			signing up, security, reset*, recovery, activat*, registration, temporary, unlock, guard, auth, anmeld*,
			anzumelden, sicherheit*, aktivier*, zurücksetz*, connexion, connecter, sécurité, réinitialis*, seguridad,
			segurança, iniciar sesión, inicio de sesión, activación, ativação, sicurezza, accedere, inlog*,
			beveiliging*, säkerhet*, sikkerhed*, sikkerhet*, logowania, giriş, güvenlik, masuk, đăng nhập, вход*,
			войти, безопасности, ログイン, サインイン, セキュリティ, 登录, 登入, 安全, 로그인, 보안, الدخول, लॉगिन, sign into, log into,
			forgot your password, setting up your, set up your, initiali*, restablec*, reimpost*, сброс*, 再設定, 重置, 재설정`,
		confirm: `confirm*, access, authoriz*, authoris*, approval, bestätig*, zugang*, freigabe*, accès,
			acceso, acesso, accesso, conferm*, bevestig*, bekräft*, bekræft*, bekreft*, potwierdz*, onay*, konfirmasi,
			xác nhận, подтвер*, підтвер*, доступа, التأكيد, 確認, 确认, 확인`,
		enter: `enter, type, type in, key in, use, input, paste, submit, geben sie, gib, saisissez, entrez,
			utilisez, introduce, introduzca, ingresa, ingrese, usa, digite, insira, inserisci, inserire, voer, gebruik,
			ange, wpisz, masukkan, nhập, введите, укажите, введіть, используйте, أدخل, 入力, 输入, 輸入, 입력`,
		expiry: `expir*, valid, lasts, good for, gültig, läuft, valable, caduca, vence, válido, valido,
			scade, geldig, verloopt, giltig, gäller, ważny, geçerli*, berlaku, действ*, 有効, 有效, 유효`,
		minutes | unit: `minut*, min, mins, минут*, dakika, menit, phút, 分, 분`,
		caution: `didn't request, did not request, never share, don't share, do not share,
			nicht angefordert, pas demandé, no solicitaste, no lo compartas, não compartilhe, никому`,
		requested: `you asked for, you requested, your request, angeforderte*, demandé, solicitado,
			solicitaste, richiesto, запросили`,
		inPerson: `show, present, quote, mention, tell him, tell her, tell the, tell your, give the,
			give your, give this, courier, driver, keypad, barrier, kiosk, collect, zeigen, vorzeigen, nennen, abhol*,
			présentez, montrez, retirer, muestra, muestre, presenta, recoger, apresente, mostre, mostra, покажите,
			назовите, 提示, 出示, 제시`,

		weakLabel: `card, visa, mastercard, amex, account, acct, a/c, user, device, phone, phone number,
			mobile, mobile number, telephone, karte, kreditkarte, konto, telefon*, carte, compte, téléphone, tarjeta,
			cuenta, teléfono, cartão, conta, carta, kaart, карт*, телефон*, カード, 電話, 电话, 手机, 卡, 카드, 전화`,
		strongLabel: `ending, ends in, ends with, last four, last 4 digits, sent to, id, ref, reference,
			no., n., nr, nr., ref., tel., nº, n°, call, dial, text, contact, tel, fax, hotline, helpline, ext,
			extension, suite, box, room, seat, case, member, customer, employee, serial, version, build, port, zip,
			zipcode, postcode, barcode, unicode, cvv, cvc, card security code, copyright, since, year, total, amount,
			balance, price, date, rs, rs., inr, endet auf, endung, referenz*, kunden*, plz, postleitzahl, référence,
			se terminant par, finissant par, appelez, referencia, referência, terminada en, termina en, final, cep,
			riferimento, 尾号, 尾號, 末尾, 下4桁, 끝자리, 〒, ©, #, №, +, january, february, march, april, june, july, august,
			september, october, november, december`,
		otherKind: `postal, postale, post, area, country, dialing, dial in, error, erro, erreur, errore,
			fehler*, fout*, ошибки, エラー, 错误, 錯誤, 오류, 郵便, 邮政, 우편, почтовый, status, exit, response, diagnostic, failure,
			reason, source, qr, product, item, tax, sort, swift, bank, branch, airport, door, gate, locker, lockbox,
			pickup, referral, invite, backup, old, previous, expired, example, sample, license, licence, phishing`,
		weakLabel | booking: `booking*, reserv*, réserv*, flight, pnr, record locator, locator, hotel,
			check in, boarding, e ticket, rental, buchung*, flug, flugnummer, vol, vuelo, voo, volo, localizador,
			prenotazion*, boeking*, vlucht, rezerw*, rezerv*, брониров*, рейс*, 予約, 便名, 预订, 預訂, 航班, 예약, 항공편, meeting,
			webinar, conference, wi fi, wifi`,
		weakLabel | purchase: `order, invoice, receipt, payment, purchase, transaction, txn, ticket,
			tracking, shipment, parcel, package, appointment, bestell*, rechnung*, zahlung*, sendung*, commande,
			facture, paiement, suivi, pedido, factura, pago, pagamento, rastreio, seguimiento, ordine, zamówieni*,
			sipariş*, заказ*, 注文, 订单, 訂單, 주문`,
		weakLabel | offer: `promo*, coupon*, discount*, voucher*, gift, gutschein*, rabatt*, aktions*,
			réduction, descuento, cupón, desconto, cupom, sconto, korting*, rabat*, indirim*, промо*, скидк*, クーポン, 割引,
			优惠, 優惠, 折扣, 쿠폰, 할인`,
		offer: `% off, checkout, sale, redeem, free shipping, save, friend, friends, share your code,
			rewards`,
		purchase: `trip, itinerary, your stay, passenger, guests, departure, arrival, delivery, reise,
			voyage, viaje`,
		failure: `failed, fails, exited, exception, crashed, declined, rejected, went wrong,
			fehlgeschlagen, échoué`,
		unit: `miles, points, km, seconds, hours, days, times, dollars, euro, euros, kr, zł, руб*, 円, 元, 원,
			年, 년, %`,
		unit | strongLabel: `usd, eur, gbp, chf, jpy, cad, aud, $, €, £, ¥, ₹, ₩, ₽`,
		street: `street, st, avenue, ave, road, rd, boulevard, blvd, parkway, pkwy, drive, lane, way,
			broadway, plaza, rue`,
		unknown: `html, http, https, json, smtp, gmbh, gdpr, not`, // never a code or a part of one

		copula: `is, as, reads, will be, ist, lautet, est, es, é, è, är, er, jest, je, este, adalah, là,
			είναι, הוא, هو, คือ, は, 是, 为, 為, 는, 은, :, =, →`,
		filler: `the, this, that, a, an, new, following, below, here, digit, digits, with, it, personal,
			unique, secret, email, e mail, sms, der, den, diesen, folgenden, neuer, persönlicher, stelligen, le, ce,
			suivant, voici, el, siguiente, o, il, questo, seguente, deze, этот`,
		filler | yours: `your, ihr, ihren, dein, deinen, votre, ton, tu, su, seu, tuo, uw, jouw, din, twój,
			anda, ваш, твой, आपका, 您的, 你的`,
		ofWord:      `of, de, d', di, do, da, del, の, 的`,
		preposition: `for, to, on, in, at, für, zur, zum, um, pour, para, per, voor, om, för, dla, для`,
		clauseEnd:   `and, or, but, und, et, y, 、, ،`,
	}
}

// A phrase is one entry of the vocabulary.
type phrase struct {
	text string
	stem bool // it may have any ending
	tags tag
}

// phrases has the vocabulary by the first two bytes of each phrase, or by its only one. The longest come first.
var phrases = sync.OnceValue(func() map[string][]phrase {
	index := map[string][]phrase{}
	for tags, list := range vocabulary() {
		for entry := range strings.SplitSeq(list, ",") {
			text, stem := strings.CutSuffix(fold(normalize(strings.TrimSpace(entry))), "*")
			key := text[:min(len(text), 2)]
			index[key] = append(index[key], phrase{text: text, stem: stem, tags: tags})
		}
	}
	for _, list := range index {
		slices.SortFunc(list, func(a, b phrase) int { return len(b.text) - len(a.text) })
	}
	return index
})

// compoundEnds are the nouns that Germanic and Nordic languages write as one word with what qualifies them.
func compoundEnds() []string {
	return []string{"code", "kode", "koden", "kod", "kód", "koodi", "koodisi", "код", "nummer", "passwort", "kennwort"}
}
