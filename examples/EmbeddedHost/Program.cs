using Issuant.Api;
using Issuant.Application.Checks;
using Issuant.EmbeddedHost;

var builder = WebApplication.CreateBuilder(args);
await builder.AddIssuantAsync();
builder.Services.AddSingleton<IIssuanceCheck, SecondSignatureCheck>();

await using var app = builder.Build();
app.UseIssuant();
await app.RunAsync();
