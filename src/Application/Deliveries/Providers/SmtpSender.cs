using Issuant.Domain.Deliveries;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;
using MimeKit.Utils;

namespace Issuant.Application.Deliveries.Providers;

internal sealed class SmtpSender(Uri server, MailboxAddress from) : ISender
{
    // A password never crosses a network unencrypted.
    public SecureSocketOptions Security => server switch
    {
        { Scheme: "smtps" } => SecureSocketOptions.SslOnConnect,
        { IsLoopback: true } => SecureSocketOptions.None,
        { UserInfo: "" } => SecureSocketOptions.StartTlsWhenAvailable,
        _ => SecureSocketOptions.StartTls,
    };

    private int Port => server.Port > 0 ? server.Port : 465;

    public async Task<Attempt> SendAsync(string address, Letter letter, CancellationToken cancellation)
    {
        // One bare address: a list or a display name would let a record's field choose further recipients.
        if (!MailboxAddress.TryParse(address, out var to) || to.Domain is "" || !string.IsNullOrEmpty(to.Name) || to.Route.Count > 0 || address.Any(char.IsControl))
            return new(DeliveryFailure.InvalidAddress);

        to.Name = letter.Name;
        using var message = Compose(to, letter);
        return await InSessionAsync(client => client.SendAsync(message, cancellation), cancellation);
    }

    /// <summary>Connects and signs in, and sends nothing.</summary>
    public Task<Attempt> GreetAsync(CancellationToken cancellation) => InSessionAsync(client => client.NoOpAsync(cancellation), cancellation);

    private async Task<Attempt> InSessionAsync(Func<SmtpClient, Task> work, CancellationToken cancellation)
    {
        using var client = new SmtpClient();
        try
        {
            await client.ConnectAsync(server.IdnHost, Port, Security, cancellation);
            if (server.UserInfo.Split(':', 2) is [var user, var password])
                await client.AuthenticateAsync(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password), cancellation);
            await work(client);
        }
        catch (Exception refused) when (refused is AuthenticationException or MailKit.ServiceNotAuthenticatedException)
        {
            return new(DeliveryFailure.Unauthorized, Code: "SMTP");
        }
        catch (SmtpCommandException refused)
        {
            return new(Judge(refused), Code: $"SMTP {(int)refused.StatusCode}");
        }

        await client.DisconnectAsync(quit: true, cancellation);
        return Attempt.Taken;
    }

    // RFC 5321 §4.2.1: 4yz may pass, and 5yz will not. A refusal of the sender is of our set-up, and not of this message.
    private static DeliveryFailure Judge(SmtpCommandException refused) => (refused.ErrorCode, (int)refused.StatusCode) switch
    {
        (_, 421) or (SmtpErrorCode.UnexpectedStatusCode, _) or (SmtpErrorCode.SenderNotAccepted, < 500) => DeliveryFailure.Unavailable,
        (SmtpErrorCode.SenderNotAccepted, _) => DeliveryFailure.Unauthorized,
        (_, < 500) => DeliveryFailure.Deferred,
        (SmtpErrorCode.RecipientNotAccepted, _) => DeliveryFailure.RecipientRefused,
        _ => DeliveryFailure.Rejected,
    };

    private MimeMessage Compose(MailboxAddress to, Letter letter)
    {
        var body = new BodyBuilder { TextBody = letter.Text, HtmlBody = letter.Html };
        if (letter.QrPng is { } png)
            body.LinkedResources.Add("qr.png", png, new ContentType("image", "png")).ContentId = Letter.QrId;
        if (letter.Logo is { } logo)
        {
            var image = body.LinkedResources.Add($"logo.{logo.Format}", logo.Content, new("image", logo.Format));
            image.ContentId = Letter.LogoId;
        }

        // A name that the operator wrote beside the address comes first.
        var sender = string.IsNullOrEmpty(from.Name) && letter.SenderName is { } name ? new(name, from.Address) : from;
        var message = new MimeMessage([sender], [to], letter.Subject, body.ToMessageBody())
        {
            MessageId = MimeUtils.GenerateMessageId(from.Domain),
        };
        // RFC 3834 §5: no out-of-office reply.
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;
    }
}
