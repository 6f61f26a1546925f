# The ways in which other tools write OpenAPI files.
openapi: 3.1.0
servers: [{url: 'https://{host}/{version}/', variables: {host: {default: api.example}, version: {default: v2}}}]
paths:
  /charset:
    post:
      requestBody: {required: true, content: {'Application/JSON; charset=utf-8': {schema: &pet {$ref: '#/components/schemas/Pet'}}}}
      responses: {200: {content: {'application/json;charset=UTF-8': {schema: {type: string}}}}}
  /range:
    post:
      requestBody: {required: true, content: {'*/*': {schema: *pet}}}
      responses: {200: {content: {'*/*': {schema: *pet}}}}
  /several:
    post:
      requestBody:
        required: true
        content:
          application/*+json: {schema: *pet}
          application/x-www-form-urlencoded: {schema: *pet}
          image/*: {schema: {type: string, format: binary}}
      responses: {200: {content: {application/xml: {schema: *pet}, application/vnd.pet+json: {schema: *pet}}}}
  /search:
    get:
      parameters:
        - {name: Accept, in: header, required: true, schema: {enum: [application/vnd.pet+json]}}
        - {name: pageable, in: query, required: true, schema: {type: object, properties: {page: {type: integer}}}}
        - {name: filter, in: query, style: deepObject, schema: *pet}
        - {name: where, in: query, content: {application/json: {schema: *pet}}}
        - {name: ages, in: query, style: pipeDelimited, schema: &ages {type: array, items: {type: integer}}}
        - {name: 'years[]', in: query, schema: *ages}
        - {name: limit, in: query, schema: {anyOf: [{type: integer}, {type: 'null'}]}}
      responses: {204: {description: Nothing.}}
components:
  schemas:
    Pet:
      type: object
      required: [name]
      additionalProperties: false
      patternProperties: {'^x-': {type: string}}
      properties:
        name: {type: string, examples: [Rex]}
        age: {type: [integer, 'null']}
        place: {type: array, prefixItems: [{type: number}, {type: number}], items: false}
        owner: {type: object, properties: {born: {type: integer}}}
