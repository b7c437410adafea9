#!/bin/sh
# Makes secrets/ beside this script: random passwords, a certificate authority and the broker's certificate.
set -eu

if [ $# -eq 0 ]; then
    echo "usage: $0 HOST...   (each name or IP address by which PLCs and planners reach the broker)" >&2
    exit 2
fi
cd "$(dirname "$0")"
if [ -e secrets ]; then
    echo "$PWD/secrets exists. Remove it to replace every password and certificate." >&2
    exit 1
fi

names=""
for host; do
    case $host in
        "" | *[!A-Za-z0-9.:_-]*) echo "not a host name or address: $host" >&2; exit 2 ;;
        *:*) kind=IP ;;
        *[!0-9.]*) kind=DNS ;;
        *) kind=IP ;;
    esac
    names="$names${names:+,}$kind:$host"
done

hash_passwords() {
    if command -v mosquitto_passwd >/dev/null; then
        mosquitto_passwd -U mosquitto/passwords
    else
        docker run --rm --user "$(id -u):$(id -g)" --volume "$PWD/mosquitto:/secrets" \
            eclipse-mosquitto:2.0.22 mosquitto_passwd -U /secrets/passwords
    fi
}

quietly() {
    said=$("$@" 2>&1) || { echo "$said" >&2; return 1; }
}

umask 077
secrets=$PWD/secrets
mkdir "$secrets" "$secrets/mosquitto"
trap 'rm -rf "$secrets"' EXIT
cd "$secrets"

for user in agent plc planner viewer grafana desk; do
    openssl rand -hex 16 >"$user.password"
done
for user in agent plc planner viewer; do
    echo "$user:$(cat "$user.password")"
done >mosquitto/passwords
hash_passwords
printf '%s\n' "-u viewer" "-P $(cat viewer.password)" >mosquitto/mosquitto_sub

quietly openssl req -x509 -newkey rsa:3072 -nodes -days 3650 -subj "/CN=panelline CA" \
    -addext "keyUsage=critical,keyCertSign,cRLSign" -keyout ca.key -out mosquitto/ca.crt
quietly openssl req -newkey rsa:2048 -nodes -subj "/CN=panelline broker" -keyout mosquitto/server.key -out server.csr
printf '%s\n' "subjectAltName=$names" "extendedKeyUsage=serverAuth" "authorityKeyIdentifier=keyid" >server.ext
quietly openssl x509 -req -in server.csr -extfile server.ext -days 1825 -CA mosquitto/ca.crt -CAkey ca.key \
    -set_serial "0x$(openssl rand -hex 16)" -out mosquitto/server.crt
rm server.csr server.ext

# Each container runs as a user of its own and must read what is mounted. On the host, secrets/ shuts others out.
chmod a+rX -R mosquitto agent.password grafana.password desk.password
trap - EXIT
echo "Made $secrets. Give clients their password and mosquitto/ca.crt."
