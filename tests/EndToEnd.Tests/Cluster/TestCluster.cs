using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>One real process of a cluster, which can be started again at the same address.</summary>
internal sealed class Member(
    string[] command,
    string address,
    string url,
    params (string Name, string Value)[] environment
)
{
    public List<Child> Lives { get; } = [new(command, null, environment)];

    public Child Process => Lives[^1];

    public string Address => address;

    public string Url => url;

    public void Restart() => Lives.Add(new(command, null, environment));
}

/// <summary>Coordinators and nodes on a PostgreSQL of their own, driven through the tool and its API.</summary>
internal sealed class TestCluster : IDisposable
{
    public const string Sweep = "work";

    private static readonly HttpClient s_http = new(new SocketsHttpHandler { UseProxy = false });

    private readonly List<Member> _members = [];

    public Postgres Postgres { get; } = new();

    public TemporaryFolder Folder { get; } = new();

    /// <summary>What runs a command on the clients' network, if that is not the tests' own.</summary>
    public string[] ClientHost { get; init; } = [];

    public string Logs =>
        string.Concat(
            _members.SelectMany(member => member.Lives, (member, life) => $"\n[{member.Address}]\n{life.Errors}")
        );

    private IEnumerable<string> Urls =>
        _members.Where(member => member.Url is not null && !member.Process.HasExited).Select(member => member.Url);

    public Member Serve(params string[] options)
    {
        string address = $"127.0.0.1:{Needs.Port()}",
            url = $"http://127.0.0.1:{Needs.Port()}";
        return Add(
            [
                .. Child.Tool,
                "serve",
                "--database",
                Postgres.Url,
                "--bind",
                address,
                "--urls",
                url,
                "--threads",
                "0",
                .. options,
            ],
            address,
            url
        );
    }

    public Member Node(Member coordinator, string checkpointSeconds = "0.25")
    {
        var address = $"127.0.0.1:{Needs.Port()}";
        return Add(
            [
                .. Child.Tool,
                "node",
                "--join",
                coordinator.Address,
                "--database",
                Postgres.Url,
                "--bind",
                address,
                "--threads",
                "1",
                "--checkpoint-seconds",
                checkpointSeconds,
            ],
            address
        );
    }

    public Member Add(string[] command, string address, string url = null)
    {
        _members.Add(new(command, address, url));
        return _members[^1];
    }

    /// <summary>Null while no coordinator answers.</summary>
    public T Get<T>(string route)
        where T : class =>
        Urls.Select(url => Fetch($"{url}/api/v1/{route}"))
            .Where(body => body is not null)
            .Select(Json.Read<T>)
            .FirstOrDefault();

    /// <summary>The member's present life, if the coordinator sees it up.</summary>
    public NodeStatus StatusOf(Member member) =>
        Get<ClusterStatus>("cluster")
            ?.Nodes.LastOrDefault(node => node.Address == member.Address && node.State == NodeState.Up);

    /// <summary>The kinds of the stored events about a member, oldest first.</summary>
    public List<EventKind> StoryOf(Member member) =>
        [
            .. (Get<List<RecentEvent>>("events") ?? [])
                .Where(e => e.Node == member.Address)
                .Select(e => e.Kind)
                .Reverse(),
        ];

    public IEnumerable<ChainStatus> ChainsOn(Member node) =>
        StatusOf(node)?.Id is { } id ? Running().Where(chain => chain.Node == id) : [];

    public IReadOnlyList<ChainStatus> Running() => Get<List<ChainStatus>>($"sweeps/{Sweep}/running") ?? [];

    public void Until(Func<bool> condition) =>
        Child.Until(
            () =>
            {
                Thread.Sleep(100);
                return condition();
            },
            () => $"{Json.Write(Get<SweepStatus>($"sweeps/{Sweep}"))} {Json.Write(Running())} {Logs}"
        );

    public Child Client(params string[] arguments) =>
        new([.. ClientHost, .. Child.Tool, .. arguments, "--server", string.Join(',', Urls)]);

    /// <summary>Submits the workload once every member is up, and waits until this node has saved a checkpoint of each of its chains in the long round.</summary>
    public List<ChainStatus> StartWork(Member watched)
    {
        Until(() => _members.All(member => StatusOf(member) is { } node && (node.Coordinator || node.Threads > 0)));
        using var submit = Client([.. Workload.Arguments, "--id", Sweep, "--detach"]).Succeeds();
        List<ChainStatus> chains = [];
        Until(() =>
            (chains = [.. ChainsOn(watched)]).Count > 0
            && chains.TrueForAll(chain => chain.Checkpointed > Rounds.ShortestFullRun)
        );
        return chains;
    }

    public void AssertEndsUnbroken()
    {
        Until(() => Get<SweepStatus>($"sweeps/{Sweep}")?.Ended is not null);
        using var results = Client("results", Sweep, "--out", Folder["out"]).Succeeds();
        Workload.AssertUnbroken(Folder["out"]);
        Assert.DoesNotContain(
            Postgres.Password,
            Logs + results.Errors + string.Concat(Directory.GetFiles(Folder["out"]).Select(File.ReadAllText))
        );
    }

    public void Dispose()
    {
        _members.SelectMany(member => member.Lives).ToList().ForEach(life => life.Dispose());
        Postgres.Dispose();
        Folder.Dispose();
    }

    private string Fetch(string url)
    {
        if (ClientHost.Length > 0)
        {
            using var curl = new Child([.. ClientHost, "curl", "--silent", "--fail", "--noproxy", "*", url]);
            return curl.Wait() == 0 ? curl.Output : null;
        }

        try
        {
            return s_http.GetStringAsync(url).GetAwaiter().GetResult();
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }
}
