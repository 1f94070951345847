//! The extractor: who is signed in, by launch code. It trusts no header of the request.
//!
//! The application keeps no session store and no key. Its cookie holds a random session ID, which
//! is worth something only while Portico knows it.

use std::net::{IpAddr, Ipv4Addr};
use std::pin::Pin;

use actix_web::cookie::time::Duration;
use actix_web::cookie::{Cookie, SameSite};
use actix_web::dev::Payload;
use actix_web::error::{ErrorInternalServerError, ErrorUnauthorized, InternalError};
use actix_web::http::header::{ACCEPT, CACHE_CONTROL, LOCATION};
use actix_web::{FromRequest, HttpRequest, HttpResponse, HttpResponseBuilder, web};
use sha2::{Digest, Sha256};
use url::Url;

use crate::client::encoded;
use crate::{Client, SignIn, User};

/// The longest path and query to come back to. A cookie has to hold it.
const RETURN_LIMIT: usize = 1500;

/// Someone who is signed in and has access. Anyone else is sent to the portal, and comes back to
/// the same page. It needs a `web::Data<Client>` whose config has `own_url`.
#[derive(Clone)]
pub struct Person {
    pub user: User,
    sign_in: SignIn,
    site: Site,
}

impl Person {
    pub fn roles(&self) -> &[String] {
        self.user.profile.as_ref().map_or(&[], |profile| &profile.roles)
    }

    pub fn has_role(&self, role: &str) -> bool {
        self.roles().iter().any(|held| held == role)
    }

    /// Without the role, the error is a 403 page that links to the request for it.
    pub fn require(&self, role: &str) -> actix_web::Result<()> {
        if self.has_role(role) {
            return Ok(());
        }
        let route = format!("/apps/{}?refused=1&role={}", self.site.app(), encoded(role));
        let link = self.site.client.portal_link(&route);
        Err(self.site.refusal("You do not have the role that this page needs", "Ask for it", &link))
    }

    /// Ends this sign-in and leads to the portal's own sign-out. Call it from a POST.
    pub async fn sign_out(self) -> HttpResponse {
        // If Portico is down, the cookie still goes, and the sign-in times out.
        _ = self.site.client.sign_out(&self.sign_in).await;
        let mut gone = self.site.cookie("", String::new());
        gone.make_removal();
        see_other(&self.site.client.portal_link("/logout")).cookie(gone).finish()
    }
}

impl FromRequest for Person {
    type Error = actix_web::Error;
    type Future = Pin<Box<dyn Future<Output = actix_web::Result<Self>>>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        Box::pin(identify(request.clone()))
    }
}

async fn identify(request: HttpRequest) -> actix_web::Result<Person> {
    let site = Site::of(&request)?;
    let query = |name: &str| {
        let mut pairs = url::form_urlencoded::parse(request.query_string().as_bytes());
        pairs.find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
    };
    if let (Some(code), Some(state)) = (query("launch_code"), query("state")) {
        return Err(answer(site.arrive(&request, &code, &state).await?));
    }
    if let Some(sign_in) = site.sign_in_of(&request)
        && let Some(user) = site.client.signed_in(&sign_in).await?
    {
        return Ok(Person { user, sign_in, site });
    }
    let is_page_load = match request.headers().get("sec-fetch-mode") {
        Some(mode) => mode == "navigate",
        None => (request.headers().get(ACCEPT).and_then(|kinds| kinds.to_str().ok()))
            .is_some_and(|kinds| kinds.contains("text/html")),
    };
    Err(if is_page_load { answer(site.depart(&request)?) } else { ErrorUnauthorized("Sign in.") })
}

#[derive(Clone)]
struct Site {
    client: Client,
    url: Url,
}

impl Site {
    fn of(request: &HttpRequest) -> actix_web::Result<Self> {
        let client = request.app_data::<web::Data<Client>>().map(|data| data.get_ref().clone());
        let site = client.and_then(|client| Some(Self { url: client.0.own_url.clone()?, client }));
        site.ok_or_else(|| {
            ErrorInternalServerError("`Person` needs a `Data<Client>` with `own_url`")
        })
    }

    fn app(&self) -> String {
        encoded(self.client.app())
    }

    /// Over HTTPS, the prefix keeps a sibling domain from planting one.
    fn cookie(&self, suffix: &str, value: String) -> Cookie<'static> {
        let secure = self.url.scheme() == "https";
        let prefix = if secure { "__Host-" } else { "" };
        Cookie::build(format!("{prefix}portico-client-{}{suffix}", self.app()), value)
            .path("/")
            .secure(secure)
            .http_only(true)
            .same_site(SameSite::Lax)
            .finish()
    }

    fn read_cookie(&self, request: &HttpRequest, suffix: &str) -> Option<String> {
        Some(request.cookie(self.cookie(suffix, String::new()).name())?.value().to_owned())
    }

    fn sign_in_of(&self, request: &HttpRequest) -> Option<SignIn> {
        let value = self.read_cookie(request, "")?;
        let mut parts = value.split('|');
        let (login_id, ip, id) = (from_hex(parts.next()?)?, parts.next()?, parts.next()?);
        let sound = id.len() == 64 && !login_id.is_empty() && !login_id.contains('\0');
        let session_ip = ip.parse().ok().filter(|_| sound && login_id.chars().count() <= 254)?;
        Some(SignIn { login_id, session_ip, session_id: encoded(id) })
            .filter(|sign_in| sign_in.session_id == id)
    }

    /// To the portal. The state is the hash of a secret that stays in this browser, so a code that
    /// leaks from a URL is of no use in another. Each trip has its own cookie, as tabs run at once.
    fn depart(&self, request: &HttpRequest) -> actix_web::Result<HttpResponse> {
        let (secret, here) = (random()?, request.uri().path_and_query().map(|here| here.as_str()));
        let back = here.filter(|here| request.method().is_safe() && here.len() <= RETURN_LIMIT);
        let value = format!("{secret}|{}", hex::encode(back.unwrap_or(self.url.path())));
        let state = hex::encode(Sha256::digest(&secret));
        let mut cookie = self.cookie(&trip_suffix(&state), value);
        cookie.set_max_age(Duration::minutes(30));
        let route = format!("/apps/{}/launch?state={state}", self.app());
        Ok(see_other(&self.client.portal_link(&route)).cookie(cookie).finish())
    }

    async fn arrive(
        &self,
        request: &HttpRequest,
        code: &str,
        state: &str,
    ) -> actix_web::Result<HttpResponse> {
        let stale =
            || self.refusal("That sign-in is out of date", "Start again", self.url.as_str());
        let trip = self.read_cookie(request, &trip_suffix(state)).unwrap_or_default();
        let back = (trip.split_once('|'))
            .filter(|(secret, _)| hex::encode(Sha256::digest(secret)) == state)
            .and_then(|(_, back)| from_hex(back).filter(|back| back.starts_with('/')))
            .ok_or_else(stale)?;
        let ip = request.peer_addr().map_or(IpAddr::V4(Ipv4Addr::UNSPECIFIED), |peer| peer.ip());
        let session_id = random()?;
        let user = match self.client.redeem(code, state, ip, &session_id).await {
            Err(error) if error.code() == Some("sign_in_refused") => return Err(stale()),
            outcome => outcome?,
        };
        let value = format!("{}|{ip}|{session_id}", hex::encode(&user.login_id));
        let mut used = self.cookie(&trip_suffix(state), String::new());
        used.make_removal();
        let location = format!("{}{back}", self.url.origin().ascii_serialization());
        Ok(see_other(&location).cookie(self.cookie("", value)).cookie(used).finish())
    }

    fn refusal(&self, title: &str, label: &str, link: &str) -> actix_web::Error {
        let attribute = |url: &str| url.replace('&', "&amp;").replace('"', "&quot;");
        let page = include_str!("refusal.html")
            .replace("{title}", title)
            .replace("{label}", label)
            .replace("{style}", &attribute(&self.client.portal_link("/static/portico.css")))
            .replace("{link}", &attribute(link));
        answer(HttpResponse::Forbidden().content_type("text/html; charset=utf-8").body(page))
    }
}

fn trip_suffix(state: &str) -> String {
    format!("-{}", encoded(state).chars().take(12).collect::<String>())
}

fn from_hex(text: &str) -> Option<String> {
    String::from_utf8(hex::decode(text).ok()?).ok()
}

fn random() -> actix_web::Result<String> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map_err(|_| ErrorInternalServerError("no randomness to be had"))?;
    Ok(hex::encode(bytes))
}

fn see_other(location: &str) -> HttpResponseBuilder {
    let mut response = HttpResponse::SeeOther();
    response.insert_header((LOCATION, location)).insert_header((CACHE_CONTROL, "no-store"));
    response
}

/// An extractor can answer only by failing.
fn answer(response: HttpResponse) -> actix_web::Error {
    InternalError::from_response(response.status(), response).into()
}
