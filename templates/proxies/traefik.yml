{%- let base = setup.gate.base -%}
{%- let name = setup.name() -%}
http:
  routers:
    {{ name }}:
      rule: "Host(`{{ base.host() }}`){% if !base.prefix().is_empty() %} && (Path(`{{ base.prefix() }}`) || PathPrefix(`{{ base.prefix() }}/`)){% endif %}"
      priority: 1000
      middlewares: [portico_{{ name }}]
      service: {{ name }}
{%- if base.is_https() %}
      tls: {}
{%- endif %}
    portico_{{ name }}:
      rule: "Host(`{{ base.host() }}`) && PathPrefix(`/.portico/`)"
      priority: 1001
      service: portico_{{ name }}
{%- if base.is_https() %}
      tls: {}
{%- endif %}
  middlewares:
    portico_{{ name }}:
      forwardAuth:
        address: "http://{{ setup.portico }}/auth/check?redirect=true&key={{ setup.gate.key }}"
        authResponseHeaders: [{{ setup.headers().join(", ") }}]
        authResponseHeadersRegex: "^Remote[-_]"
  services:
    {{ name }}:
      loadBalancer:
        servers:
          - url: "http://{{ setup.upstream }}"
    portico_{{ name }}:
      loadBalancer:
        servers:
          - url: "http://{{ setup.portico }}"
