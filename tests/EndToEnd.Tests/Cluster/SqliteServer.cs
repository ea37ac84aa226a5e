namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary><c>sde serve</c> on SQLite, which needs nothing installed.</summary>
public sealed class SqliteServer : IDisposable
{
    private readonly TemporaryFolder _folder;

    public SqliteServer()
        : this([]) { }

    internal SqliteServer(string[] options, params (string Name, string Value)[] environment)
        : this(new TemporaryFolder(), options, environment) { }

    private SqliteServer(TemporaryFolder folder, string[] options, (string Name, string Value)[] environment)
    {
        _folder = folder;
        Member = new(
            [
                .. Child.Tool,
                "serve",
                "--urls",
                Url,
                "--bind",
                Address,
                "--data",
                _folder["data"],
                "--threads",
                "1",
                .. options,
            ],
            Address,
            Url,
            environment
        );
        Member.Process.Says("Joined");
        Http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(Url) };
    }

    public string Url { get; } = $"http://127.0.0.1:{Needs.Port()}";

    public string Address { get; } = $"127.0.0.1:{Needs.Port()}";

    public string Database => _folder["data/sde.db"];

    public HttpClient Http { get; }

    internal Member Member { get; }

    /// <summary>Starts on a stored <c>data</c> folder, which it moves.</summary>
    internal static SqliteServer On(string data)
    {
        var folder = new TemporaryFolder();
        Directory.Move(data, folder["data"]);
        return new SqliteServer(folder, [], []);
    }

    public string Sde(params string[] arguments) => Child.RunSde([.. arguments, "--server", Url]);

    /// <summary>A command that may fail.</summary>
    internal Child Client(params string[] arguments) => Child.Sde([.. arguments, "--server", Url]);

    public void Dispose()
    {
        Http.Dispose();
        Member.Lives.ForEach(life => life.Dispose());
        _folder.Dispose();
    }
}
