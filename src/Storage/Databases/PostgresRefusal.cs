using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace SdeCluster.Storage.Databases;

/// <summary>Says why PostgreSQL could not be reached. Of a certificate, Npgsql says only that it was rejected.</summary>
internal static class PostgresRefusal
{
    /// <summary>Null if trying again may help.</summary>
    public static async Task<string?> Explain(
        NpgsqlConnectionStringBuilder settings,
        Exception error,
        CancellationToken cancellation
    )
    {
        var causes = Causes(error).ToList();
        if (causes.OfType<PostgresException>().FirstOrDefault(cause => !cause.IsTransient) is { } refusal)
        {
            return $"refused: {refusal.MessageText}";
        }

        if (causes.Find(IsOfFile) is { } unreadable)
        {
            return $"needs a certificate or a key that cannot be read on this machine: {unreadable.Message.TrimEnd('.')}";
        }

        if (causes.OfType<AuthenticationException>().FirstOrDefault() is { } handshake)
        {
            var cause = await CertificateFault(settings, cancellation) ?? handshake.GetBaseException().Message;
            return $"failed the TLS handshake: {cause.TrimEnd('.')}";
        }

        // Such as TLS or channel binding that the address requires and the server lacks.
        var mismatch = causes.Find(cause =>
            cause is NpgsqlException { InnerException: null } and not PostgresException
            && cause.Message.Contains("SSL", StringComparison.Ordinal)
        );
        return mismatch is null ? null : $"cannot be used as its address asks: {mismatch.Message.TrimEnd('.')}";
    }

    private static bool IsOfFile(Exception error) =>
        error is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException
        || (
            error is CryptographicException
            && error.InnerException is null
            && error.Message.Contains("BIO", StringComparison.Ordinal)
        );

    private static IEnumerable<Exception> Causes(Exception? error) =>
        error switch
        {
            null => [],
            AggregateException several => several.InnerExceptions.SelectMany(Causes),
            _ => Causes(error.InnerException).Prepend(error),
        };

    // This connection only looks at the certificate. It always rejects it, so no password is sent.
    private static async Task<string?> CertificateFault(
        NpgsqlConnectionStringBuilder settings,
        CancellationToken cancellation
    )
    {
        string? fault = null;
        bool Look(object sender, X509Certificate? offered, X509Chain? chain, SslPolicyErrors errors)
        {
            fault ??= offered is X509Certificate2 certificate ? FaultOf(certificate, chain, errors, settings) : null;
            return false;
        }

        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);
        builder.ConnectionStringBuilder.SslMode = SslMode.Require;
        builder.ConnectionStringBuilder.Remove("Root Certificate");
        builder.ConnectionStringBuilder.Remove("Target Session Attributes");
        builder.UseSslClientAuthenticationOptionsCallback(tls => tls.RemoteCertificateValidationCallback = Look);
        try
        {
            await using var source = builder.Build();
            await using var connection = await source.OpenConnectionAsync(cancellation);
        }
        catch (NpgsqlException)
        {
            // It is meant to fail.
        }

        return fault;
    }

    private static string? FaultOf(
        X509Certificate2 certificate,
        X509Chain? offered,
        SslPolicyErrors errors,
        NpgsqlConnectionStringBuilder settings
    )
    {
        if (settings.SslMode < SslMode.VerifyCA)
        {
            return null;
        }

        if (DateTime.Now > certificate.NotAfter || DateTime.Now < certificate.NotBefore)
        {
            return $"its certificate is valid only from {certificate.NotBefore:yyyy-MM-dd} to {certificate.NotAfter:yyyy-MM-dd}";
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.ExtraStore.AddRange(offered?.ChainPolicy.ExtraStore ?? []);
        if (settings.RootCertificate is { } file)
        {
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.ImportFromPemFile(file);
        }

        if (!chain.Build(certificate))
        {
            var trusted = settings.RootCertificate is { } path
                ? $"the authority in {path} (sslrootcert)"
                : "an authority that this machine trusts. Name its file in sslrootcert";
            return $"its certificate comes from '{certificate.Issuer}', and not from {trusted}";
        }

        return errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch)
            ? $"its certificate is for '{certificate.GetNameInfo(X509NameType.DnsName, forIssuer: false)}', and not for {settings.Host}, as sslmode=verify-full requires"
            : null;
    }
}
