using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using SdeCluster.Inference;

namespace SdeCluster.Hosting;

/// <summary>
/// A cluster's folder of secrets: an authority, one certificate that all its processes share, and the API's token.
/// The authority's key is not kept, so nothing more can ever be signed with it.
/// </summary>
public sealed class ClusterCertificates
{
    public const string AuthorityFile = "ca.pem";
    public const string TokenFile = "token";

    /// <summary>Apple's systems refuse a server's certificate that is valid for longer.</summary>
    public const int MostDaysForApple = 825;

    private const string NodeFile = "node.pem";
    private const string KeyFile = "node.key";
    private const int TokenDigits = 48;
    private const int NameDigits = 8;
    private const int SerialNumberBytes = 16;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    private readonly string _folder;
    private readonly Lazy<X509Certificate2> _node;

    public ClusterCertificates(string folder)
    {
        _folder = folder;
        Authority = Read(AuthorityFile, X509CertificateLoader.LoadCertificateFromFile);
        _node = new Lazy<X509Certificate2>(() => Read(KeyFile, LoadNode));
    }

    public X509Certificate2 Authority { get; }

    public X509Certificate2 Node =>
        Trusts(_node.Value)
            ? _node.Value
            : throw new InvalidInputException(
                $"{Path.Combine(_folder, NodeFile)} has expired, or does not belong to {AuthorityFile}. Make a new set with `sde certs`, and copy it to every machine."
            );

    /// <summary>Trusts this cluster's authority and no other.</summary>
    public X509ChainPolicy Policy =>
        new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { Authority },
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };

    /// <param name="folder">Made if need be. Existing files are never replaced.</param>
    /// <param name="hosts">The names and addresses by which clients reach the API over https.</param>
    /// <param name="days">How long the certificates last.</param>
    public static void Create(string folder, IEnumerable<string> hosts, int days)
    {
        string[] files = [AuthorityFile, NodeFile, KeyFile, TokenFile];
        var existing = files.FirstOrDefault(name => File.Exists(Path.Combine(folder, name)));
        if (existing is not null)
        {
            throw new InvalidInputException(
                $"{folder} already has {existing}. Replacing it would lock out the cluster that uses it: choose another folder."
            );
        }

        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var nodeKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (from, until) = Validity(days);
        var root = new CertificateRequest(
            $"CN=sde cluster {RandomNumberGenerator.GetHexString(NameDigits)}",
            authorityKey,
            HashAlgorithmName.SHA256
        );
        root.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        root.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        root.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(root.PublicKey, critical: false));
        using var authority = root.CreateSelfSigned(from, until);

        var leaf = new CertificateRequest("CN=sde node", nodeKey, HashAlgorithmName.SHA256);
        leaf.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        leaf.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        leaf.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension(
                [new Oid(ServerAuthentication, "server"), new Oid(ClientAuthentication, "client")],
                critical: false
            )
        );
        leaf.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
                authority,
                includeKeyIdentifier: true,
                includeIssuerAndSerial: false
            )
        );
        leaf.CertificateExtensions.Add(AlternativeNames([.. hosts, "localhost", "127.0.0.1", "::1"]));
        using var node = leaf.Create(authority, from, until, RandomNumberGenerator.GetBytes(SerialNumberBytes));

        Directory.CreateDirectory(folder);
        WriteNew(Path.Combine(folder, KeyFile), nodeKey.ExportPkcs8PrivateKeyPem(), secret: true);
        WriteNew(
            Path.Combine(folder, TokenFile),
            RandomNumberGenerator.GetHexString(TokenDigits, lowercase: true),
            secret: true
        );
        WriteNew(Path.Combine(folder, NodeFile), node.ExportCertificatePem(), secret: false);
        WriteNew(Path.Combine(folder, AuthorityFile), authority.ExportCertificatePem(), secret: false);
    }

    public bool Trusts(X509Certificate2? peer)
    {
        using var chain = new X509Chain { ChainPolicy = Policy };
        return peer is not null && chain.Build(peer);
    }

    // It starts a day ago, for machines whose clocks are behind. That day counts for Apple, as does the last second.
    private static (DateTimeOffset From, DateTimeOffset Until) Validity(int days)
    {
        var from = DateTimeOffset.UtcNow.AddDays(-1);
        var span = days == MostDaysForApple ? days : days + 1;
        return (from, from.AddDays(span).AddSeconds(-1));
    }

    // Windows cannot use a key that was read from PEM for TLS until it has been through PKCS #12.
    private X509Certificate2 LoadNode(string keyPath)
    {
        using var fromPem = X509Certificate2.CreateFromPemFile(Path.Combine(_folder, NodeFile), keyPath);
        return X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), password: null);
    }

    private static X509Extension AlternativeNames(IEnumerable<string> hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in hosts.Distinct())
        {
            if (IPAddress.TryParse(host, out var address))
            {
                names.AddIpAddress(address);
            }
            else
            {
                var withoutWildcard = host.StartsWith("*.", StringComparison.Ordinal) ? host[2..] : host;
                if (Uri.CheckHostName(withoutWildcard) != UriHostNameType.Dns)
                {
                    throw new InvalidInputException(
                        $"--host takes a host's name or address, without a port, not '{host}'."
                    );
                }

                names.AddDnsName(host);
            }
        }

        return names.Build();
    }

    private static void WriteNew(string path, string text, bool secret)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (secret && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var stream = new FileStream(path, options);
        stream.Write(Encoding.ASCII.GetBytes(text + "\n"));
    }

    private X509Certificate2 Read(string name, Func<string, X509Certificate2> load)
    {
        var path = Path.Combine(_folder, name);
        try
        {
            return load(path);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InvalidInputException(
                $"Cannot read the certificate files in {_folder}: {error.Message.TrimEnd('.')}. --certs takes a folder that `sde certs` made.",
                error
            );
        }
    }
}
