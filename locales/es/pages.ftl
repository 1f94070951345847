## On every page

skip = Ir al contenido principal
nav-label = Principal
nav-launcher = Mis aplicaciones
nav-catalogue = Catálogo
nav-requests = Mis solicitudes
nav-approvals = Aprobaciones
nav-admin = Administración
sign-in = Iniciar sesión
sign-out = Cerrar sesión
cancel = Cancelar
optional = (opcional)
search = Buscar
search-no-match = No hay resultados para su búsqueda.
send-email = Enviar correo
go-back = Volver
go-home = Ir a mis aplicaciones
pager-label = Páginas
pager-first = Primera página
pager-next = Página siguiente

## Fields, by the name that each has in a form

field-login_id = Nombre de usuario
field-password = Contraseña
field-new_password = Contraseña nueva
field-email = Correo electrónico
field-given_name = Nombre
field-family_name = Apellidos
field-role = Rol
field-reason = Motivo
field-comment = Comentario
field-language = Idioma
field-change = Cambio
login-id-or-email = Nombre de usuario o correo electrónico
login-id-hint = Con él iniciará sesión. Use letras, números, puntos o guiones, sin espacios.
family-name-hint = Déjelo vacío si solo tiene un nombre.
label-person = Persona
label-application = Aplicación
label-asked = Solicitada
label-decided-by = Decidida por
label-closed = Cerrada

## What is wrong with a form

error-prefix = Error:
error-summary = Hay un problema
error-required = El campo «{ $field }» no puede quedar vacío.
error-too-short = El campo «{ $field }» debe tener al menos { $limit } caracteres.
error-too-long = El campo «{ $field }» debe tener { $limit } caracteres como máximo.
error-control = El campo «{ $field }» no admite tabulaciones, saltos de línea ni caracteres ocultos.
error-choice = El campo «{ $field }» debe ser uno de estos: { $choices }.
error-email = El campo «{ $field }» debe tener la forma nombre@example.org.
error-login-id = El campo «{ $field }» solo admite letras, números y . - _ + ' @ sin espacios.
error-login-id-taken = Ese nombre de usuario ya está en uso. Elija otro.
error-login-id-at = Un nombre de usuario solo puede llevar @ si es su propio correo electrónico.
error-login-id-scripts = Un nombre de usuario no puede mezclar alfabetos.
error-address-has-account = Este correo ya tiene una cuenta. Use «Olvidé mi nombre de usuario» para encontrarla.
error-password-login-id = La contraseña no puede contener su nombre de usuario.
error-password-common = Esa contraseña es demasiado fácil de adivinar. Pruebe con varias palabras sin relación.
error-password-temporary = Elija una contraseña propia, distinta de la temporal.
error-current-password = Esa no es su contraseña actual.
error-choose-role = Elija un rol.
error-role-held = Ya tiene ese rol.
error-role-requested = Ya ha solicitado ese rol.
error-request-closed = Esa solicitud ya no está pendiente.
error-decision = Elija Aprobar o Denegar.
error-application-disabled = Esta aplicación está desactivada, así que la solicitud solo se puede denegar o dejar pendiente.
error-requester-held = La cuenta de esta persona está suspendida o desactivada, así que la solicitud solo se puede denegar.

## When a page cannot be shown

fault-not-found-title = Página no encontrada
fault-not-found = Revise la dirección. Si siguió un enlace, es posible que su destino ya no exista.
fault-forbidden-title = No puede hacer eso
fault-forbidden = Su cuenta no tiene permiso. Si lo necesita, pídalo a un administrador.
fault-stale-form-title = Este formulario ha caducado
fault-stale-form = No se cambió nada. Puede que haya vuelto a iniciar sesión después de abrirlo, o que su navegador rechace las cookies.
open-form-again = Volver a abrir el formulario
fault-malformed-title = No se pudo leer la petición
fault-malformed = La dirección o el formulario eran demasiado largos, o estaban incompletos o dañados. No se cambió nada.
fault-too-large-title = El envío es demasiado grande
fault-too-large = Este formulario admite hasta { $limit } KB. Vuelva atrás, redúzcalo y envíelo de nuevo.
fault-refused-title = No se pudo hacer
fault-throttled-title = Demasiados intentos
fault-throttled = Ha habido demasiados intentos. Espere entre 15 minutos y una hora, y vuelva a intentarlo.
fault-unavailable-title = El portal no está disponible
fault-unavailable = El portal está ocupado o no llega a su base de datos. Inténtelo de nuevo en un momento.
fault-failed-title = Algo salió mal
fault-failed = El fallo es nuestro. Si se repite, dé esta referencia a un administrador: { $id }

## After something was done

notice-signed-out = Ha cerrado la sesión.
notice-session-ended = Su sesión ha terminado. Inicie sesión de nuevo para continuar.
notice-form-signed-out = Su sesión había terminado, así que el formulario no se guardó. Inicie sesión para volver a él.
notice-saved = Guardado.
notice-password-saved = Su contraseña se ha guardado.
notice-added = Se añadió a sus aplicaciones.
notice-requested = Su solicitud se ha enviado. Recibirá un correo cuando se decida.
notice-withdrawn = Su solicitud se ha retirado.
notice-decided = Su decisión ha quedado registrada.
notice-set-up = Ahora administra este portal.

## Signing in and out

sign-in-refused = Ese usuario y esa contraseña no funcionaron. Revíselos e inténtelo de nuevo. Tras varios intentos fallidos, el acceso se detiene por un tiempo.
sign-in-pending = Su registro espera la aprobación de un administrador. Recibirá un correo cuando se decida.
sign-in-lapsed = Esa contraseña temporal ha caducado. Pruebe «Olvidé mi contraseña» o pida otra a un administrador.
sign-in-disabled = Esta cuenta está suspendida o desactivada. Consulte a un administrador.
sign-out-effect = Esto cierra su sesión del portal en este navegador.
forgot-password-link = Olvidé mi contraseña
forgot-id-link = Olvidé mi nombre de usuario

## Registering and recovering

register-title = Crear una cuenta
register-intro = Le enviaremos por correo un enlace para elegir su contraseña.
register-approval = Después, es posible que un administrador tenga que aprobar su cuenta.
register-domains = Use una dirección de { $domains }.
register-button = Crear cuenta
register-have-account = Ya tengo una cuenta
register-closed-title = El registro está cerrado
register-closed = En este portal, las cuentas las crea un administrador. Pídale una invitación.
register-sent = Le hemos enviado un correo con los pasos siguientes.
register-waiting-title = Pendiente de aprobación
register-waiting = Su contraseña se ha guardado. Ahora un administrador tiene que aprobar su cuenta; recibirá un correo cuando lo decida.
mail-sent-title = Revise su correo
mail-sent-wait = Puede tardar unos minutos. Mire también en la carpeta de correo no deseado.
forgot-password-title = Restablecer su contraseña
forgot-password-intro = Le enviaremos un enlace para elegir una nueva. Hasta entonces, la actual sigue funcionando.
forgot-password-sent = Si corresponde a una cuenta que se puede recuperar, le hemos enviado un enlace válido durante una hora.
forgot-id-title = Encontrar su nombre de usuario
forgot-id-intro = Le enviaremos todos los nombres de usuario asociados a su dirección.
forgot-id-sent = Si alguna cuenta tiene esa dirección, hemos enviado allí su nombre de usuario.
link-dead-title = Este enlace ya no funciona
link-dead = Ha caducado o ya se usó. Si ya eligió una contraseña, inicie sesión con ella.
link-ask-again = Pedir un enlace nuevo
link-locked = El acceso a esta cuenta está detenido por demasiadas contraseñas incorrectas. Pruebe este enlace más tarde o pida a un administrador que restablezca la cuenta.

## Passwords and the account

password-choose = Elija su contraseña
password-choose-intro = Varias palabras sin relación forman una contraseña segura y fácil de recordar.
password-change = Cambiar su contraseña
password-change-intro = Se cerrarán todas sus demás sesiones.
password-current = Contraseña actual
password-save = Guardar contraseña
password-show = Mostrar
password-hide = Ocultar
rule-length = Use al menos { $limit } caracteres.
rule-common = Evite contraseñas y patrones comunes.
rule-login-id = No incluya su nombre de usuario.
account-title = Mi cuenta
account-name = Su nombre
account-save-name = Guardar nombre
setup-title = Crear el primer administrador
setup-intro = Esta cuenta administrará el portal. Más adelante podrá añadir otros administradores.
setup-email-hint = Aquí llegan la recuperación de contraseña y las solicitudes.
setup-button = Crear administrador
setup-dead-title = Este enlace de instalación ya no funciona
setup-dead = Ha caducado o ya se usó. Mientras el portal no tenga administrador, muestra un enlace nuevo cada vez que arranca.

## The launcher

launcher-search = Buscar aplicaciones
launcher-grid = Cuadrícula
launcher-list = Lista
launcher-arrange = Organizar
launcher-arrange-intro = Mueva las aplicaciones dentro de su sección, marque favoritas u oculte las que no use.
launcher-done = Listo
launcher-favourites = Favoritas
launcher-other = Otras
launcher-hidden = Ocultas
launcher-favourite = Añadir { $app } a favoritas
launcher-unfavourite = Quitar { $app } de favoritas
launcher-hide = Ocultar { $app }
launcher-show = Mostrar { $app }
launcher-earlier = Subir { $app }
launcher-later = Bajar { $app }
launcher-empty = Todavía no tiene aplicaciones.
launcher-more = Buscar más en el catálogo
launcher-hidden-count =
    { $count ->
        [one] Mostrar 1 aplicación oculta
       *[other] Mostrar { $count } aplicaciones ocultas
    }

## The catalogue and requests

catalogue-search = Buscar en el catálogo
catalogue-new = Disponibles para usted
catalogue-more = Más roles en aplicaciones que ya tiene
catalogue-add = Añadir a mis aplicaciones
catalogue-needs-approval = Requiere aprobación
catalogue-no-approval = No requiere aprobación
catalogue-empty = Ya tiene todo lo que se puede solicitar.
app-your-roles = Sus roles
app-open = Abrir { $app }
app-request = Solicitar acceso
app-take = Elija un rol
app-reason-hint = Explique a quien aprueba para qué lo necesita. Hasta 1000 caracteres.
app-send-request = Enviar solicitud
requests-empty = No ha solicitado nada.
requests-withdraw = Retirar solicitud
status-pending = Pendiente de decisión
status-approved = Aprobada
status-denied = Denegada
status-withdrawn = Retirada

## Deciding

approvals-empty = No tiene nada pendiente.
approvals-review = Revisar solicitud
decide-title = Solicitud de acceso
decide-comment-hint = Lo verá quien hizo la solicitud. Hasta 1000 caracteres.
decide-as = Decide como { $name }.
decide-approve = Aprobar
decide-deny = Denegar
decide-closed = Esta solicitud está cerrada. No hay nada más que hacer.
decide-must-sign-in = Este rol es sensible. Para decidir, inicie sesión como { $name }.
decide-sign-in = Iniciar sesión para decidir
decide-own = Ha iniciado sesión como solicitante, y nadie decide su propia solicitud. Este enlace es para { $name }.
decide-switch = Cerrar sesión y continuar
decide-removed-title = Ya no puede decidir esta solicitud
decide-removed = Las personas que la aprueban han cambiado desde que se envió este enlace.
decide-unknown-title = Solicitud no encontrada
decide-unknown = Compruebe que copió el enlace entero. También puede que la decida otra persona o que se haya eliminado.
link-expired-title = Este enlace ha caducado
link-expired-waiting = La solicitud sigue pendiente de decisión.
link-renew = Enviarme un enlace nuevo
link-renewed = Hemos enviado un enlace nuevo a la misma dirección que el anterior.

## The demo

demo-bar = Esto es una demostración. Sus personas y aplicaciones son inventadas.
demo-open-mailbox = Abrir el buzón de demostración
demo-sign-in = Inicie sesión como admin, approver o user con la contraseña que se mostró al arrancar, o cree una cuenta.
demo-mailbox = Buzón de demostración
demo-mailbox-intro = La demostración no envía correo. Todo lo que enviaría, a cualquier persona, aparece aquí, con lo más reciente primero.
demo-mailbox-empty = Todavía no hay correo. Cree una cuenta o solicite una aplicación.
demo-to = Para
demo-app = Esta página sustituye a la aplicación real, que se abriría desde su tarjeta.
demo-no-access-title = No tiene acceso
demo-no-access = Quizá pueda solicitar esta aplicación.
